import { z } from 'zod'
import { areDistinct, text, withMethods } from '../shared/setting-parts.ts'
import type { Source } from './source.ts'

export function sourcesSetting<Config>(): z.ZodType<
  Source<Config>[],
  Source<Config>[] | undefined
> {
  const source = withMethods<Source<Config>>('findByName', 'findById').refine(
    ({ name }) => text.safeParse(name).success,
    'must have a name',
  )
  return z
    .array(source)
    .refine((all) => areDistinct(all.map(({ name }) => name)), 'must each have a name of its own')
    .default([])
}
