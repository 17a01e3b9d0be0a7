const SLAB_BYTES = 256 * 1024
let slab = Buffer.allocUnsafeSlow(SLAB_BYTES)
let slabUsed = 0

/** One pass over the text. `Buffer.from` takes two, and a string body is measured and then encoded. */
export function encode(text: string): Uint8Array {
  const mostBytes = text.length * 3
  if (mostBytes > SLAB_BYTES / 2) return Buffer.from(text)
  if (slabUsed + mostBytes > SLAB_BYTES) {
    slab = Buffer.allocUnsafeSlow(SLAB_BYTES)
    slabUsed = 0
  }
  const start = slabUsed
  slabUsed += slab.write(text, start)
  return new Uint8Array(slab.buffer, start, slabUsed - start)
}
