// The words that the names of columns are made of.

const words = (list: string): string[] => list.trim().split(/\s+/)

export const DISABLED =
  words(`ban bans banned block blocked lock locked lockout suspend suspended suspension
  suspensions disable disabled deactivated deactivation deactive inactive inactivated delete deleted
  deletion del removed archived closed frozen revoked terminated termination cancelled canceled
  discarded trashed purged erased destroyed anonymized anonymised barred denied rejected declined
  blacklist blacklisted blocklisted expelled kicked retired deceased quarantined restricted spam
  spammer hold paused dormant nologin shut gesperrt sperre deaktiviert inaktiv geloscht geloescht
  bloque desactive suspendu banni supprime inactif bloqueado desactivado suspendido inactivo eliminado
  baja geblokkeerd bloccato prohibit prohibited forbid forbidden deny disallow disallowed prevent
  prevented refuse refused withdrawn resigned excluded`)
export const OPEN =
  words(`active activated enabled enable valid allowed allow can permitted live alive
  aktiv aktiviert actif activo activado habilitado actief attivo ativo`)
export const APPROVED = words(
  'approved approval accepted confirmed freigeschaltet approuve aprobado',
)
export const WAITING = words('pending waiting awaiting')
export const EXPIRY = words('expires expire expired expiry expiration ablauf')
export const STATUS = words('status state status stat statut etat estado zustand stato')
export const UNTIL = words('until till til to thru through end ends bis hasta')
export const NOT = words('not non no never un cannot nicht')
/** These change nothing about what a name means. */
export const FILLER = words(`is has was been user users usr account acct acc member login logon log
  sign in out flag flags flg yn b at on date dt time datetime timestamp ts utc gmt since soft am ist
  konto value seconds ns pwd permanently perm temporarily temp current currently`)
/** Keys of objects that only hold a column, as `meta` does in `meta.banned`. */
export const HOLDERS = words(`fields meta metadata app raw public private attributes data profile
  security auth`)
/** What is switched off here is not the account. */
export const FEATURES = words(`email mail newsletter notification notifications notify marketing sms
  phone totp otp mfa tfa twofactor factor 2fa token session key link avatar theme cookie cookies
  comments chat pm`)
/** A user has many of these, and may block or delete some. */
export const OTHERS = words(
  'users members accounts people contacts friends posts messages files items',
)
export const COUNT = words('count cnt num number total')
/** A status or an expiry of these is not the account's, though a lock may be. */
export const UNRELATED =
  words(`marital civil employment payment billing subscription trial card order
  tax address shipping terms tos privacy consent online message text last changed updated modified
  count attempts invitation invite reset password pass passwd pw`)
