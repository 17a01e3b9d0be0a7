import { type Column, readFlag } from '../cells.ts'
import { hintsAtDisabled, readStatusWord } from './values.ts'

const ADDRESS = /city|town|country|zip|postcode|postalcode|street|^address|ciudad|cidade|pais/
const STATES =
  /^(alabama|alaska|arizona|arkansas|california|colorado|connecticut|delaware|florida|georgia|hawaii|idaho|illinois|indiana|iowa|kansas|kentucky|louisiana|maine|maryland|massachusetts|michigan|minnesota|mississippi|missouri|montana|nebraska|nevada|ohio|oklahoma|oregon|pennsylvania|rhode island|tennessee|texas|utah|vermont|virginia|washington|wisconsin|wyoming|queensland|victoria|tasmania|nsw|qld|vic|tas|(new|north|south|west|western) \w+( wales)?)$/i

/** Whether a column named `state` is part of an address. */
export function isAddressState({ key, values }: Column, columns: Column[]): boolean {
  if (!/state(code|name|province)?$|^estado$/.test(key) || /user|account/.test(key)) return false
  // OK is Oklahoma, and ON is Ontario.
  const names = [...new Set(values)].filter((text) => text && !/^[A-Z]{2}$/.test(text))
  const isOfAccount = (text: string): boolean =>
    hintsAtDisabled(text) ||
    // A word such as "Dismissed" tells what was done to somebody.
    /\p{L}{4}ed\b/iu.test(text) ||
    readStatusWord(text) !== undefined ||
    readFlag(text) !== undefined ||
    /^-?\d+$|^.$/.test(text)
  if (names.some(isOfAccount)) return false
  const hasAddress = columns.some((other) => ADDRESS.test(other.key))
  return names.every((text) => STATES.test(text) || (hasAddress && /^\p{Lu}/u.test(text)))
}
