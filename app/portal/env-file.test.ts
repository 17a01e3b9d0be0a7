import { parse } from 'dotenv'
import fc from 'fast-check'
import iconv from 'iconv-lite'
import { expect, test, vi } from 'vitest'
import { temporaryFolder, writeFiles } from '../../test/support/sites.ts'
import { readEnvFile } from './env-file.ts'

const root = temporaryFolder()

function read(content) {
  writeFiles(root, { '.env': content })
  return readEnvFile(root)
}

test.each([
  ['A=1\n \nB=2', { A: '1', B: '2' }],
  ['A=1\n\t# a note, X="\nB=2\n# the end', { A: '1', B: '2' }],
  ['A=\nB="2"', { A: '', B: '2' }],
  ['export A = 1 # one\rB: 2\r', { A: '1', B: '2' }],
  [`A="x#y"# z\nB='$\{C}\\n'`, { A: 'x#y', B: `$\{C}\\n` }],
  ['KEY="BEGIN\r\nAB==\r\nEND"\r\nB="x\\ny"', { KEY: 'BEGIN\nAB==\nEND', B: 'x\ny' }],
  [`A=C:\\new\nB=it's$2b$10`, { A: 'C:\\new', B: "it's$2b$10" }],
  [iconv.encode('A=é\r\n', 'utf-16'), { A: 'é' }],
  [Buffer.concat([Buffer.from('A=1\n'), Buffer.from('B=2\r\n', 'utf16le')]), { A: '1', B: '2' }],
  [iconv.encode('# Настройки\nA=1 # один', 'windows-1251'), { A: '1' }],
])('the .env %# is read', (content, variables) => {
  expect(read(content)).toEqual(variables)
})

test.each([
  ['DATABASE_URL postgres://hush', 'sets nothing'],
  ['set A=hush', 'sets nothing'],
  ['$env:A = "hush"', 'sets nothing'],
  ['"A=hush"', 'sets nothing'],
  ['A="hush\nB=2', 'never closed'],
  ['A="hush\nB="2"', 'does not end at its closing "'],
  ['A="hush\nB=2"', 'does not end at its closing "'],
  ["A='hush';", "does not end at its closing '"],
  ['A=“hush”', 'curly quotes'],
  ['A="C:\\new\\hush"', 'single quotes'],
  ['A=hushDATABASE_URL=x', 'sets two variables'],
])('%j is refused by its line, and is not quoted', (entry, problem) => {
  const attempt = () => read(`Z="one\ntwo"\n\n${entry}\n`)
  for (const part of ['.env:4: ', problem, /^(?!.*hush)/]) expect(attempt).toThrow(part)
})

test.each([
  ['A=hush#more', 'hush', 'cuts this value short'],
  [`A=hush$\{B}`, `hush$\{B}`, 'not expanded'],
])('%j is read as dotenv reads it, with a warning', (entry, A, problem) => {
  const warn = vi.spyOn(console, 'error').mockImplementation(() => {})
  expect(read(entry)).toEqual({ A })
  expect(warn.mock.calls.join()).toMatch(new RegExp(`^(?!.*hush).*env:1: .*${problem}`))
  warn.mockRestore()
})

test('a file that is not refused has the values that dotenv gives, and none is lost', () => {
  const value = fc.string({ unit: fc.constantFrom(...'ab "\'#=\\n:'), maxLength: 6 })
  const gap = fc.constantFrom('\n', '\n \n', '\r\n', '\n\t#x\n', '\n  ')
  const property = (entries) => {
    const text = entries.map(([each, after], index) => `V_${index}=a${each}${after}`).join('')
    expect(read(text)).toEqual(parse(text))
    expect(Object.keys(read(text))).toHaveLength(entries.length)
  }
  fc.assert(fc.property(fc.array(fc.tuple(value, gap), { maxLength: 4 }), property), {
    seed: 1,
    numRuns: 200,
  })
})
