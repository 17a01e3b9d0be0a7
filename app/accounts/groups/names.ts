import { fold } from '../../shared/fold.ts'
import type { Translating } from '../../shared/languages/phrase.ts'

/** Checked first, so that a form full of long names is not normalised. */
const LONGEST_TYPED = 256

export function checkGroupNames(
  { caller: { t } }: Translating,
  names: readonly string[],
): string[] {
  const isUsable = (name: string): boolean =>
    name.length <= LONGEST_TYPED && /^[\p{L}\p{N}][\p{L}\p{M}\p{N} ._-]{0,63}$/u.test(fold(name))
  return names.every(isUsable)
    ? []
    : [t('A group name has up to 64 letters, digits, spaces, dots and dashes.')]
}
