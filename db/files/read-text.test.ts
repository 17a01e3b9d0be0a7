import fc from 'fast-check'
import iconv from 'iconv-lite'
import { expect, test, vi } from 'vitest'
import { temporaryFolder } from '../../test/support/sites.ts'
import { decodeText, readText } from './read-text.ts'

const decode = (...parts) => decodeText(Buffer.concat(parts.map((part) => Buffer.from(part))), 'f')
const UNICODE = ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le', 'utf-32be']
const SEED = { seed: 1, numRuns: 3000 }
// In UTF-16, 上, 一, 不 and ഊ each hold a line feed's, a zero's or a return's byte.
const line = fc.string({ unit: fc.constantFrom(...'aZ =<é€ßЖ中上一不文ഊ😀\t') })
const lines = fc.array(line, { minLength: 1 }).map((all) => all.map((each) => `${each}\n`).join(''))

test('text is the same in every Unicode encoding, with or without a mark, and with any line end', () => {
  const ends = fc.constantFrom('\n', '\r\n', '\r')
  const property = (text, encoding, addBOM, end) => {
    const whole = addBOM ? text : `<${text}`
    expect(decode(iconv.encode(whole.replaceAll('\n', end), encoding, { addBOM }))).toBe(whole)
  }
  fc.assert(fc.property(lines, fc.constantFrom(...UNICODE), fc.boolean(), ends, property), SEED)
})

test('what PowerShell appends in UTF-16 is read with the rest', () => {
  const property = (first, second, addBOM) => {
    const added = iconv.encode(`A${second}`.replaceAll('\n', '\r\n'), 'utf-16le', { addBOM })
    expect(decode(first, added)).toBe(`${first}A${second}`)
  }
  fc.assert(fc.property(lines, lines, fc.boolean(), property), SEED)
})

test('so is what other tools append to a file in UTF-16', () => {
  const wide = iconv.encode('A=é\r\n', 'utf-16')
  expect(decode(wide, 'B=1\r\n', wide, 'C=ü\n')).toBe('A=é\nB=1\nA=é\nC=ü\n')
})

test('Windows-1252 is read, with one warning', () => {
  const warn = vi.spyOn(console, 'error').mockImplementation(() => {})
  const text = 'ok\n© Größe, l’été, « ação » – 5 €, “päättää”… ¿Qué? 3 m²\n'
  const read = () => decodeText(iconv.encode(text, 'windows-1252'), 'western.html')
  expect([read(), read()]).toEqual([text, text])
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/western\.html:2 .*Windows-1252/)]])
  warn.mockRestore()
})

test.each([
  ['windows-1251', iconv.encode('Привет', 'windows-1251')],
  ['windows-1250', iconv.encode('Hasło', 'windows-1250')],
  ['Shift JIS', iconv.encode('こんにちは', 'shift_jis')],
  ['GBK', iconv.encode('你好', 'gbk')],
  ['Mac Roman', iconv.encode('café', 'macintosh')],
  ["the console's code page", iconv.encode('café', 'cp850')],
  ['UTF-8 and Windows-1252 at once', Buffer.concat([Buffer.from('é '), Buffer.from([0xe9])])],
  ['UTF-16 from its middle on', Buffer.concat([Buffer.from('A=1'), Buffer.from('B=2', 'utf16le')])],
  ['UTF-16 that is cut short', Buffer.from('B=2', 'utf16le').subarray(0, 5)],
  ['a zip file', Buffer.from('PK\x03\x04\x14\0\0\0')],
])('a line in %s is refused by file and line', (_name, bytes) => {
  expect(() => decode('fine\n', bytes)).toThrow(/^f:2: .*save the file as UTF-8/)
})

test('a folder or a missing file is refused by name', () => {
  const folder = temporaryFolder()
  expect(() => readText(folder)).toThrow(`${folder}: This is a folder`)
  expect(() => readText(`${folder}/gone`)).toThrow('gone: There is no such file')
})
