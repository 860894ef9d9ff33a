import type { Path } from '../code/babel.ts'
import { sourceTextOf, spanOf, type Script } from '../code/parsed-scripts.ts'
import { removal, replacement, deletion, type TextEdit } from './text-edits.ts'

const isUsedIn = ({ program }: Script, name: string): boolean =>
  program.scope.getBinding(name)?.referenced ?? false

/** Removes the imports that an edit has made unused. Imports that were already unused are left alone. */
export function removeUnusedImports(before: Script, after: Script): TextEdit[] {
  return after.program.get('body').flatMap((statement) => {
    if (!statement.isImportDeclaration()) return []
    const specifiers = statement.get('specifiers')
    const unused = specifiers.filter(
      ({ node: { local } }) => isUsedIn(before, local.name) && !isUsedIn(after, local.name),
    )
    if (unused.length === 0) return []
    const { text } = after
    // Importing a global stylesheet has a side effect, so that import stays even if its binding is unused.
    const { value: from } = statement.node.source
    if (unused.length === specifiers.length)
      return /\.(css|scss|less)$/.test(from) && !from.includes('.module.')
        ? []
        : removal(text, spanOf(statement))
    const named = specifiers.filter((it) => it.isImportSpecifier())
    const [whole] = specifiers
    if (whole && named.length > 0 && named.every((it) => unused.includes(it))) {
      const { file, end } = spanOf(whole)
      return deletion(file, end, text.indexOf('}', end) + 1)
    }
    const lastRetained = specifiers.findLast((it) => !unused.includes(it)) as Path
    return unused.map((it) => {
      const isTrailing =
        spanOf(it).start > spanOf(lastRetained).start && !sourceTextOf(statement).includes('\n')
      return isTrailing
        ? replacement({ ...spanOf(it), start: spanOf(lastRetained).end }, '')
        : removal(text, spanOf(it), ',')
    })
  })
}
