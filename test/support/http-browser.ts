import { PASSWORD } from './passwords.ts'

/** A cookie-keeping client for a site that runs as a process. It follows no redirect. */
export function httpBrowser(baseUrl, { headers = {}, cookies = new Map() } = {}) {
  const request = async (query, init = {}) => {
    const cookie = [...cookies].map(([name, value]) => `${name}=${value}`).join('; ')
    const options = {
      redirect: 'manual',
      signal: AbortSignal.timeout(45_000),
      ...init,
      headers: { cookie, ...headers, ...init.headers },
    }
    const response = await fetch(new URL(query, baseUrl), options)
    for (const header of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(header)
      if (value) cookies.set(name, value)
      else cookies.delete(name)
    }
    return { status: response.status, headers: response.headers, body: await response.text() }
  }
  const token = async () =>
    /name="_csrf" value="([^"]+)"/.exec((await request('?action=emailpw')).body)?.[1]
  const post = async (query, values) =>
    request(query, {
      method: 'POST',
      body: new URLSearchParams({ _csrf: await token(), ...values }),
    })
  return {
    cookies,
    request,
    token,
    post,
    register: (username) =>
      post('?action=register', {
        username,
        email: `${username}@example.org`,
        password: PASSWORD,
        password_confirm: PASSWORD,
      }),
    logon: (username, password = PASSWORD) => post('?action=logon', { username, password }),
    isLoggedOn: async () => (await request('?action=profile')).status === 200,
  }
}
