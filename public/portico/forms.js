// Ignores a second press of a button while its form is on its way.
{
  const LONGEST_WAIT_MS = 30_000
  // An answer that leaves this page in place, such as a download, changes this cookie.
  const lastAnswer = () => /portico_answered=([^;]*)/.exec(document.cookie)?.[1]
  let sent

  addEventListener('submit', (event) => {
    const { target: form, submitter, timeStamp } = event
    if (event.defaultPrevented || !form.querySelector('[name=_csrf]')) return
    const isOnItsWay =
      sent?.form === form &&
      sent.submitter === submitter &&
      sent.answer === lastAnswer() &&
      timeStamp - sent.timeStamp < LONGEST_WAIT_MS
    if (isOnItsWay) event.preventDefault()
    else if (!form.getAttribute('target'))
      sent = { form, submitter, timeStamp, answer: lastAnswer() }
  })
  addEventListener('pageshow', ({ persisted }) => {
    if (persisted) sent = undefined
  })
  // The browser's Stop button, or its key.
  globalThis.navigation?.addEventListener('navigateerror', () => {
    sent = undefined
  })
}
