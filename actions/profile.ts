import { members, Script } from 'portico'

export default class ProfileScript extends Script {
  static access = members

  async launch(): Promise<void> {
    const hasProviders = this.hasAction('account/providers')
    this.render('profile', {
      // What was chosen stays chosen when the form is shown again.
      language: this.input.all('language')[0] ?? this.user.language,
      providers: hasProviders ? await this.accounts.providers.list(this.user) : [],
    })
  }
}
