// Some programs change a password that comes from a form before they hash it, and not one that comes from their own code.

const ENTITIES: Record<string, string> = { '&': '&amp;', '"': '&quot;', '<': '&lt;', '>': '&gt;' }

export function asWordpressHashed(password: string): string[] {
  const trimmed = trim(password)
  return [...new Set([trimmed.replace(/['"\\]/g, '\\$&'), trimmed])]
}

export function asPhpbbHashed(password: string): string[] {
  const escaped = trim(password.normalize()).replace(/[&"<>]/g, (sign) => ENTITIES[sign] ?? sign)
  return [...new Set([escaped, password])]
}

/** As PHP does it, which leaves other kinds of space alone. */
function trim(text: string): string {
  return text.replace(/^[ \t\n\r\v]+|[ \t\n\r\v]+$/g, '')
}
