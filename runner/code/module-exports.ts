import type { Path } from './babel.ts'
import type { Script } from './parsed-scripts.ts'
import { nameOf } from './ast-queries.ts'

/** The module that an import reads from, and the name that it imports: `default`, `*` or a named one. */
export type Import = { specifier: string; imported: string }

/** One export of a module. `name` is `*` for `export * from`. `imported` is `*` if a whole module is re-exported. */
export type Export = { name: string } & (
  | { kind: 'variable'; local: string }
  | { kind: 'expression'; path: Path }
  | ({ kind: 'forwarded' } & Import)
)

function exportsIn(statement: Path): Export[] {
  if (statement.isExportAllDeclaration())
    return [{ kind: 'forwarded', name: '*', imported: '*', specifier: statement.node.source.value }]
  if (statement.isExportDefaultDeclaration()) {
    const path = statement.get('declaration') as Path
    const id = path.isIdentifier() ? path.node : 'id' in path.node && path.node.id
    const local = id && nameOf(id)
    const name = 'default'
    return [local ? { kind: 'variable', name, local } : { kind: 'expression', name, path }]
  }
  if (!statement.isExportNamedDeclaration()) return []
  const { declaration, specifiers, source } = statement.node
  if (declaration) {
    const names = Object.keys(statement.get('declaration').getOuterBindingIdentifiers())
    return names.map((name) => ({ kind: 'variable', name, local: name }))
  }
  return specifiers.map((it) => {
    const [name, local] = [nameOf(it.exported) ?? '', 'local' in it ? it.local.name : '*']
    return source
      ? { kind: 'forwarded', name, imported: local, specifier: source.value }
      : { kind: 'variable', name, local }
  })
}

export const exportsOf = ({ program }: Script): Export[] => program.get('body').flatMap(exportsIn)

export function importOf(specifier: Path): Import | undefined {
  const { node, parent } = specifier
  if (parent.type !== 'ImportDeclaration') return undefined
  const whole = node.type === 'ImportNamespaceSpecifier' ? '*' : 'default'
  const imported = node.type === 'ImportSpecifier' ? (nameOf(node.imported) ?? '') : whole
  return { specifier: parent.source.value, imported }
}
