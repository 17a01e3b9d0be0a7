/** The scheme is stored because hashes that look alike can need checking in different ways. */
export interface PasswordHash {
  scheme: string
  hash: string
}
