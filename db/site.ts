/**
 * The one interface that a site augments, to type its profile fields, its own config values, its
 * session values, what its rules are asked, and `db.query`. Each key is optional.
 *
 * @example
 * declare module 'portico' {
 *   interface Site {
 *     fields: typeof fields
 *     config: { currency: string }
 *     session: { basket: number[] }
 *     permissions: { 'boat.book': Boat; 'reports.read': undefined }
 *     schema: typeof schema
 *   }
 * }
 */
// biome-ignore lint/suspicious/noEmptyInterface: sites fill it by augmentation
export interface Site {}
