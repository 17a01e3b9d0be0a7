const SAMPLE_BYTES = 4096

/** A file's type by its content, whatever its name or its sender says. No text counts as a page or a script. */
export async function sniffType(file: File): Promise<string> {
  const { fileTypeFromBlob } = await import('file-type')
  const found = await fileTypeFromBlob(file).catch(() => undefined)
  const sample = Buffer.from(await file.slice(0, SAMPLE_BYTES).arrayBuffer())
  if (found && !(isText(sample) && isEasilyMistaken(found.mime)))
    return found.mime.replace(/;.*/, '')
  if (!isText(sample)) return 'application/octet-stream'
  return /\.csv$/i.test(file.name) ? 'text/csv' : 'text/plain'
}

/** A type such as `image/png`, or a family such as `image/*`. */
export function isAccepted(type: string, accepted: readonly string[] | undefined): boolean {
  return accepted?.some((each) => each === type || each === type.replace(/\/.*/, '/*')) ?? true
}

/** In any encoding that a spreadsheet writes. */
function isText(sample: Buffer): boolean {
  const isWide = ['fffe', 'feff'].includes(sample.toString('hex', 0, 2))
  return isWide || !sample.some((byte) => byte < 9)
}

/** Their signatures are a few letters, such as BM, with which a text can begin too. */
function isEasilyMistaken(type: string): boolean {
  return /^(image|audio|video)\/|^application\/(xml|x-msdownload)/.test(type)
}
