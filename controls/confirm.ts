import { Control } from 'portico'

export default class ConfirmControl extends Control {
  // That is all it takes: the password is checked before a sensitive Control runs.
  static sensitive = true

  async launch(): Promise<void> {
    return this.redirectOnward()
  }
}
