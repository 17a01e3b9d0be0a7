// Runs the WebAuthn ceremony for a form with data-passkey, and then lets the form post as usual.
{
  const script = document.currentScript
  const form = script.closest('form')
  const alert = Object.assign(document.createElement('p'), {
    className: 'message error',
    role: 'alert',
  })
  let isBusy = false

  async function ask() {
    const body = new URLSearchParams(new FormData(form))
    body.set('intent', 'options')
    const [response] = await Promise.all([
      fetch(form.getAttribute('action'), { method: 'POST', body }),
      import(script.dataset.library),
    ])
    // Such as a session that has run out. The page that it leads to says so.
    if (response.redirected) return location.assign(response.url)
    const optionsJSON = await response.json()
    if (!response.ok) return complain(optionsJSON.errors.form[0])
    const { startRegistration, startAuthentication } = globalThis.SimpleWebAuthnBrowser
    const start = form.dataset.passkey === 'create' ? startRegistration : startAuthentication
    form.elements.response.value = JSON.stringify(await start({ optionsJSON }))
    const { remember } = form.elements
    if (remember) remember.value = document.getElementById('remember')?.checked ? 'on' : ''
    form.submit()
  }

  function complain(text) {
    alert.textContent = text
    form.append(alert)
  }

  if (window.PublicKeyCredential) {
    form.hidden = false
    document.querySelector('[data-without-passkeys]')?.remove()
  }

  form.addEventListener('submit', async (event) => {
    event.preventDefault()
    if (isBusy) return
    isBusy = true
    alert.remove()
    await ask().catch(({ name }) =>
      complain(name === 'InvalidStateError' ? script.dataset.held : script.dataset.failed),
    )
    isBusy = false
  })
}
