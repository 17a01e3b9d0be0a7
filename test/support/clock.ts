/** Moves a test portal's clock to this time, even back, so that a fixture's links have not expired. */
export function setClock(portal, time) {
  portal.advance((Date.parse(time) - portal.now()) / 1000)
}
