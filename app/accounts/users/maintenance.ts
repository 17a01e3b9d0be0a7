/** Without these, two accounts could share a name. */
export const VITAL_CONSTRAINTS = [
  'users_username_unique',
  'users_email_unique',
  'users_name_is_own_email',
]
