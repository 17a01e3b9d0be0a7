import { relative } from 'node:path'
import { loadSite } from '../portal/site.ts'
import type { ActionFile } from '../web/routing/routes.ts'
import { readSetup, type SiteFlags } from './site.ts'
import { printList } from './table.ts'

export async function listRoutes(flags: SiteFlags & { json?: boolean }): Promise<void> {
  const setup = await readSetup(flags, 'development')
  const { routes } = await loadSite(setup)
  const sourceOf = (file: ActionFile<unknown> | undefined): string | null =>
    file ? (file.isBuiltIn ? 'built in' : relative(setup.root, file.path)) : null
  const rows = routes.all.map(({ name, files, gate, controlGate }) => ({
    action: name,
    script: sourceOf(files.script),
    control: sourceOf(files.control),
    gate:
      controlGate && controlGate !== gate
        ? `${gate.name}; Control also ${controlGate.name}`
        : gate.name,
    builtIn: Object.values(files).every((file) => !file || file.isBuiltIn),
  }))
  printList(rows, flags)
}
