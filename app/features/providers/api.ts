import { and, eq } from 'drizzle-orm'
import { z } from 'zod'
import { record } from '../../accounts/audit/record.ts'
import { startCounters, strangerCounters } from '../../accounts/throttles/counters.ts'
import { refuseImpersonator } from '../../accounts/users/caller.ts'
import { refuse } from '../../accounts/users/transact.ts'
import type { User } from '../../accounts/users/user.ts'
import { MINUTE } from '../../shared/clock.ts'
import { phrase } from '../../shared/languages/phrase.ts'
import { type Failure, fail, type Outcome } from '../../shared/outcome.ts'
import {
  announce,
  changeCredentials,
  type Notice,
  requireLogonMethod,
} from '../credentials/credentials.ts'
import { linkedUser, openProof, type ProviderIdentity, sealProof, storeLink } from './identities.ts'
import { type Claims, checksSchema } from './oidc-client.ts'
import { providersWords } from './oidc-errors.ts'
import type { ProviderScope } from './scope.ts'
import { issuerOf, type Provider } from './settings.ts'
import { providerLinks } from './tables.ts'

const LINKED: Notice = {
  event: 'provider.link',
  text: phrase('Your account was linked to one at {name}.'),
}
const UNLINKED: Notice = {
  event: 'provider.unlink',
  text: phrase('Your account is no longer linked to {name}.'),
}

const ATTEMPT_SECONDS = 15 * MINUTE

const attemptSchema = z.object({
  name: z.string(),
  /** Who set out: a member to link, or 0 for a visitor to log on. */
  userId: z.int(),
  checks: checksSchema,
})

export interface ProviderStatus {
  name: string
  label: string
  /** Who the account is there. Null while it is not linked. */
  knownAs: string | null
}

/**
 * `user` is the linked account. Without one, `proof` lets them register. With `wasLoggedOn`, they have
 * logged on in another tab meanwhile, and nothing has changed.
 */
type Return = Outcome<{ user?: User; proof?: string; wasLoggedOn?: boolean }>

/** `accounts.providers`: OpenID Connect. An account is found by its link, and never by its email. */
export class Providers {
  readonly #scope: ProviderScope

  constructor(scope: ProviderScope) {
    this.#scope = scope
  }

  /** Every provider in the config. It costs no query if there is none. */
  async list(user: User): Promise<ProviderStatus[]> {
    const { db, config } = this.#scope
    const providers = Object.entries(config.providers)
    if (providers.length === 0) return []
    const links = await db.select().from(providerLinks).where(eq(providerLinks.userId, user.id))
    return providers.map(([name, provider]) => ({
      name,
      label: provider.label,
      knownAs: links.find(({ issuer }) => issuer === issuerOf(provider))?.knownAs ?? null,
    }))
  }

  /** Send the browser to `url`, and keep `trip` in its session. */
  async start(name: string): Promise<Outcome<{ url: URL; label: string; trip: string }>> {
    const scope = this.#scope
    const { oidc, keyring, clock, caller } = scope
    const provider = this.#find(name)
    if (!provider) return fail('form', caller.t('This is switched off on this site.'))
    refuseImpersonator(scope)
    await scope.throttles.count(startCounters(scope))
    const started = await oidc.start(name, provider).catch(this.#failing(provider))
    if ('errors' in started) return started
    const values = { name, userId: caller.user.id, checks: started.checks }
    const trip = keyring.sealUntil('provider trip', values, clock(), ATTEMPT_SECONDS)
    return { ok: true, url: started.url, label: provider.label, trip }
  }

  /** Takes the query that the provider sent the browser back with. For a member, it makes the link. */
  async finish(name: string, answer: URLSearchParams, trip: string): Promise<Return> {
    const scope = this.#scope
    const { oidc, keyring, clock, caller, throttles } = scope
    const { data } = attemptSchema.safeParse(keyring.unsealAt('provider trip', trip, clock()))
    const provider = this.#find(name)
    const isOurs = data?.name === name && data.checks.state === answer.get('state')
    if (isOurs && data.userId === 0 && !caller.user.isAnonymous)
      return { ok: true, user: caller.user, wasLoggedOn: true }
    if (!provider || !isOurs || data.userId !== caller.user.id)
      return fail(
        'form',
        caller.t('That took too long, or began in another browser. Please try again.'),
      )
    if (answer.get('error') === 'access_denied')
      return fail(
        'form',
        caller.t('That was cancelled at {provider}.', { provider: provider.label }),
      )

    await throttles.count(strangerCounters(scope))
    const claims = await oidc
      .finish(name, provider, answer, data.checks)
      .catch(this.#failing(provider))
    if ('errors' in claims) {
      await record(scope, 'logon.fail', undefined, { way: 'provider' })
      return claims
    }
    await throttles.refund(strangerCounters(scope))
    const identity = identityOf(provider, claims)
    if (caller.user.isAnonymous) {
      const user = await linkedUser(scope, identity)
      return { ok: true, ...(user ? { user } : { proof: sealProof(scope, identity) }) }
    }
    return changeCredentials(scope, caller.user, async (user) => {
      await storeLink(scope, user, identity)
      await announce(scope, user, LINKED, { name: provider.label })
      return { user }
    })
  }

  /** What the provider said of a newcomer, to fill the register form. Undefined after half an hour. */
  readProof(
    proof: string,
  ): Pick<ProviderIdentity, 'label' | 'username' | 'email' | 'emailVerified'> | undefined {
    return openProof(this.#scope, proof)
  }

  /** Refused if it is the account's last way in. */
  unlink(account: User, name: string): Promise<Outcome> {
    const scope = this.#scope
    const provider = this.#find(name)
    return changeCredentials(scope, account, async (user) => {
      const isIt = eq(providerLinks.issuer, provider ? issuerOf(provider) : '')
      const gone = await scope.db
        .delete(providerLinks)
        .where(and(eq(providerLinks.userId, user.id), isIt))
        .returning()
      if (gone.length === 0) refuse('form', scope.caller.t('This has been removed already.'))
      await requireLogonMethod(scope, user)
      await announce(scope, user, UNLINKED, { name: provider?.label })
      return {}
    })
  }

  #find(name: string): Provider | undefined {
    const { providers } = this.#scope.config
    return Object.hasOwn(providers, name) ? providers[name] : undefined
  }

  #failing({ label, issuer }: Provider): (error: unknown) => Failure {
    const { log, caller } = this.#scope
    return (error) => {
      log.warn({ issuer, ...providersWords(error), error }, 'An OpenID Connect provider failed')
      const values = { provider: label }
      return fail('form', caller.t('{provider} is not working just now. Try again later.', values))
    }
  }
}

function identityOf(provider: Provider, claims: Claims): ProviderIdentity {
  const { sub, email = '', preferred_username, name } = claims
  return {
    label: provider.label,
    issuer: issuerOf(provider),
    subject: sub,
    knownAs: email || preferred_username || name || sub,
    username: (preferred_username ?? email).replace(/@.*/, ''),
    email,
    emailVerified: email !== '' && claims.email_verified !== undefined,
  }
}
