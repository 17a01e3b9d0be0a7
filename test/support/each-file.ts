import { afterAll } from 'vitest'
import { cleanUpAll } from './sites.ts'

afterAll(cleanUpAll)
