import { expect, test } from 'vitest'
import { describePublicApi } from '../support/public-api.ts'

test('the public API is as recorded', async () => {
  await expect(await describePublicApi()).toMatchFileSnapshot('public-api.txt')
})
