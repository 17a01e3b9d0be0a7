import { readFileSync } from 'node:fs'
import { Eta } from 'eta'

const eta = new Eta()
const template = eta.compile(readFileSync(process.env.TEMPLATE, 'utf8'))

/** Portico's own profile page, as one compiled template. */
export const renderProfile = (user) => eta.render(template, user)
