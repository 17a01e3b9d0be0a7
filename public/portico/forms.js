// Ignores a second press of a button while its form is on its way.
{
  const LONGEST_WAIT_MS = 30_000
  // An answer that leaves this page in place, such as a download, changes this cookie.
  const lastAnswer = () => /portico_answered=([^;]*)/.exec(document.cookie)?.[1]
  let sent

  addEventListener('submit', (event) => {
    const { target: form, submitter } = event
    if (event.defaultPrevented || !form.querySelector('[name=_csrf]')) return
    const isOnItsWay =
      sent?.form === form &&
      sent.event.submitter === submitter &&
      // A later listener may have stopped it.
      !sent.event.defaultPrevented &&
      sent.answer === lastAnswer() &&
      event.timeStamp - sent.event.timeStamp < LONGEST_WAIT_MS
    const target = submitter?.getAttribute('formtarget') ?? form.getAttribute('target') ?? ''
    if (isOnItsWay) event.preventDefault()
    else if (/^(_self|_top|_parent|)$/i.test(target)) sent = { form, event, answer: lastAnswer() }
  })
  addEventListener('pageshow', ({ persisted }) => {
    if (persisted) sent = undefined
  })
  // The browser's Stop button, or its key.
  globalThis.navigation?.addEventListener('navigateerror', () => {
    sent = undefined
  })
}
