export type { TestClient } from './client.ts'
export type { TestPage } from './page.ts'
export { checkSessionStore } from './session-contract.ts'
export { type TestPortal, testPortal } from './test-portal.ts'
