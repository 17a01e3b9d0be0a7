/** A part of a long list. */
export interface Slice {
  limit?: number
  offset?: number
}
