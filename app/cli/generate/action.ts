import { sentenceCase, wordsOf } from '../../shared/words.ts'
import { writeNewFiles } from '../new-files.ts'
import { readFiles, type SiteFlags } from '../site.ts'
import { renderStub } from '../stubs.ts'
import { checkActionName, pascalCase } from './names.ts'
import { tellWhere } from './tell-where.ts'

export async function generateAction(
  name: string,
  flags: SiteFlags & { public?: boolean },
): Promise<void> {
  const setup = await readFiles(flags)
  await checkActionName(name, setup)
  const data = {
    name,
    className: pascalCase(name),
    title: sentenceCase(wordsOf(name.replace(/.*\//, '')).join(' ')),
    isPublic: Boolean(flags.public),
    isAdmin: name.startsWith('admin/'),
  }
  writeNewFiles(setup.root, {
    [`actions/${name}.ts`]: renderStub('action/script.ts', data),
    [`controls/${name}.ts`]: renderStub('action/control.ts', data),
    [`${setup.config.templates.folder}/${name}.html`]: renderStub('action/template.html', data),
    [`actions/${name}.test.ts`]: renderStub('action/test.ts', data),
  })
  tellWhere(setup, [name])
}
