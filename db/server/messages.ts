/** A letter for the type, and four bytes of length. */
const HEADER_BYTES = 5
const HEAD_BYTES = 256

/**
 * Follows one direction of PostgreSQL's protocol, in whatever pieces it comes. For each message
 * whose letter is in `types`, `onMessage` gets the start of its body, which it must not keep.
 */
export function followMessages(
  types: string,
  onMessage: (type: string, head: Buffer) => void,
): (chunk: Buffer) => void {
  let unfinished: Buffer | undefined
  let toSkip = 0
  return (chunk) => {
    const data = unfinished ? Buffer.concat([unfinished, chunk]) : chunk
    let at = toSkip
    while (at + HEADER_BYTES <= data.length) {
      const type = String.fromCharCode(data.readUInt8(at))
      const end = at + 1 + data.readUInt32BE(at + 1)
      if (types.includes(type)) {
        const headEnd = Math.min(end, at + HEADER_BYTES + HEAD_BYTES)
        if (headEnd > data.length) break
        onMessage(type, data.subarray(at + HEADER_BYTES, headEnd))
      }
      at = end
    }
    toSkip = Math.max(0, at - data.length)
    unfinished = at < data.length ? Buffer.from(data.subarray(at)) : undefined
  }
}
