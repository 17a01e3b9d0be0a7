import { Control } from 'portico'
import { z } from 'zod'

const form = z.object({
  intent: z.enum(['options', 'add', 'rename', 'remove']),
  id: z.coerce.number().default(0),
  name: z.string().default(''),
  response: z.string().default(''),
})

export default class PasskeysControl extends Control {
  static sensitive = true

  async launch(): Promise<void> {
    const { intent, id, name, response } = await this.validate(form)
    const { user, accounts } = this
    if (intent === 'options') return this.json(await accounts.passkeys.optionsToAdd(user))
    const outcome = await {
      add: () => accounts.passkeys.add(user, name, response),
      rename: () => accounts.passkeys.rename(user, id, name),
      remove: () => accounts.passkeys.remove(user, id),
    }[intent]()
    if (!outcome.ok) this.reject(outcome.errors)
    this.flash(
      intent === 'remove' ? this.t('The passkey is removed.') : this.t('The passkey is saved.'),
    )
    return this.redirect('account/passkeys')
  }
}
