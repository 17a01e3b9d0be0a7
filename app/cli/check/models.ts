import { Plan } from '../../pages/plan.ts'
import type { Context } from '../../web/context.ts'
import type { Routes } from '../../web/routing/routes.ts'
import { type Problem, warningAt } from './problem.ts'

/** With no rule to read by, a model's pages would only look empty. */
export function checkModels(routes: Routes<Context>): Problem[] {
  return routes.families.flatMap(({ family, root }) => {
    const path = routes.find(root)?.files.script?.path
    if (!(family instanceof Plan) || !path) return []
    return [family, ...family.children]
      .filter(({ definition }) => !definition.options.read)
      .map(({ definition }) =>
        warningAt(
          { path, line: 1 },
          `The model of "${definition.name}" has no "read" rule, so these pages show none of its rows. Give it one, or "read: []" if that is meant.`,
        ),
      )
  })
}
