import { generateKeyPairSync } from 'node:crypto'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import Provider from 'oidc-provider'

const PAGE = `<!doctype html><html lang="en"><title>Provider</title><main><form method="post">
  <label>Who <input name="who"></label><button>Allow</button><button name="deny" value="1">Deny</button></form></main>`

const newKey = () => ({
  ...generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ format: 'jwk' }),
  kid: 'only',
})

/**
 * A real OpenID Connect provider on loopback. Anybody logs on by name, and has the address
 * NAME@example.org, which is confirmed unless the name begins with "unsure". `says` has other
 * claims for its `id_token` and its `userinfo`.
 */
export async function startProvider(
  siteUrl = 'http://localhost:3000/',
  name = 'acme',
  { says } = {},
) {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const issuer = `http://127.0.0.1:${server.address().port}`
  const provider = new Provider(issuer, {
    clients: [
      {
        client_id: 'site',
        client_secret: 'shared secret',
        redirect_uris: [`${siteUrl}oidc/${name}`],
      },
    ],
    jwks: { keys: [newKey()] },
    cookies: { keys: ['for tests'] },
    pkce: { required: () => true },
    claims: { email: ['email', 'email_verified'] },
    conformIdTokenClaims: !says,
    features: { devInteractions: { enabled: false } },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    renderError: (context, { error }) => Object.assign(context, { body: error }),
    findAccount: (_, sub) => ({
      accountId: sub,
      claims: (place) => ({
        sub,
        email: `${sub}@example.org`,
        email_verified: !sub.startsWith('unsure'),
        ...says?.[place],
      }),
    }),
  })
  const handle = provider.callback()
  const faults = {
    isDown: false,
    isBackDown: false,
    hasOtherKey: false,
    hasNoUserInfo: false,
    takesOnly: '',
  }

  async function interact(request, response) {
    if (request.method === 'GET') return response.setHeader('content-type', 'text/html').end(PAGE)
    const form = new URLSearchParams(await text(request))
    if (form.has('deny'))
      return provider.interactionFinished(request, response, { error: 'access_denied' })
    const accountId = form.get('who')
    const grant = new provider.Grant({ accountId, clientId: 'site' })
    grant.addOIDCScope('openid email profile')
    const result = { login: { accountId }, consent: { grantId: await grant.save() } }
    return provider.interactionFinished(request, response, result)
  }

  server.on('request', (request, response) => {
    if (faults.isDown || (faults.isBackDown && request.url === '/token'))
      return request.socket.destroy()
    if (faults.hasNoUserInfo && request.url === '/me') return response.writeHead(503).end()
    const method = request.headers.authorization ? 'basic' : 'post'
    if (request.url === '/token' && faults.takesOnly && method !== faults.takesOnly) {
      const refusal = {
        error: 'invalid_client',
        error_description: `It is not set up for ${method}`,
      }
      return response
        .writeHead(401, { 'content-type': 'application/json' })
        .end(JSON.stringify(refusal))
    }
    if (faults.hasOtherKey && request.url === '/jwks') {
      const { kty, n, e, kid } = newKey()
      return response
        .setHeader('content-type', 'application/json')
        .end(JSON.stringify({ keys: [{ kty, n, e, kid }] }))
    }
    return (request.url.startsWith('/interaction') ? interact : handle)(request, response)
  })

  /** Goes from the site's "on to" page through the provider, and gives the address that leads back. */
  async function answerTo(page, form) {
    const cookies = new Map()
    let url = new URL(page.headers.get('refresh').replace('0; url=', ''))
    while (url.origin === issuer) {
      const post = url.pathname.startsWith('/interaction') && {
        method: 'POST',
        body: new URLSearchParams(form),
      }
      const cookie = [...cookies.values()].join('; ')
      const response = await fetch(url, { redirect: 'manual', headers: { cookie }, ...post })
      for (const [pair] of response.headers.getSetCookie().map((each) => each.split(';')))
        cookies.set(pair.split('=')[0], pair)
      if (!response.headers.has('location')) throw new Error(await response.text())
      url = new URL(response.headers.get('location'), url)
    }
    return url
  }

  return {
    faults,
    answerTo,
    config: { [name]: { label: 'Acme', issuer, clientId: 'site', clientSecret: 'shared secret' } },
    async logon(client, who, values) {
      const leaving = await client.post('logon/provider', { provider: name, ...values })
      return client.navigate(await answerTo(leaving, { who }))
    },
    async link(client, who, values) {
      const leaving = await client.post('account/providers', { provider: name, ...values })
      return client.navigate(await answerTo(leaving, { who }))
    },
    close() {
      server.close()
      server.closeAllConnections()
    },
  }
}
