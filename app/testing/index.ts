export type { TestClient } from './client.ts'
export type { TestPage } from './page.ts'
export { type TestPortal, testPortal } from './test-portal.ts'
