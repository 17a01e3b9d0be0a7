const NAMED: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }
const LAST_CODE_POINT = 0x10ffff

/** Undoes PHP's escaping. Only once, as `&amp;lt;` is what somebody gets who typed `&lt;`. */
export function decodeEntities(text: string): string {
  return text.replace(
    /&(?:(amp|lt|gt|quot|apos)|#(\d{1,7}|[xX][\da-fA-F]{1,6}));/g,
    (entity: string, name: string | undefined, number: string | undefined): string => {
      if (name) return NAMED[name] ?? entity
      const code = Number(`0${number}`)
      return code > 0 && code <= LAST_CODE_POINT ? String.fromCodePoint(code) : entity
    },
  )
}
