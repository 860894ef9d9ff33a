import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { parseSync } from '@babel/core'

const parsed = new Map()

function statementsOf(file) {
  const options = {
    configFile: false,
    babelrc: false,
    parserOpts: { plugins: [['typescript', { dts: true }]], errorRecovery: true },
  }
  if (!parsed.has(file))
    parsed.set(file, parseSync(readFileSync(file, 'utf8'), options).program.body)
  return parsed.get(file)
}

const namesIn = (node) => (node?.declarations ?? (node?.id ? [node] : [])).map(({ id }) => id.name)

/** Finds the declaration of a name in a `.d.ts` file, following imports and re-exports. */
function find(file, name) {
  for (const node of statementsOf(file)) {
    const own = node.declaration ?? node
    if (namesIn(own).includes(name)) return [file, own]
    const named = node.specifiers?.find((it) => (it.exported ?? it.local).name === name)
    if (named && node.source?.value.startsWith('.'))
      return find(
        join(dirname(file), node.source.value.replace(/\.tsx?$/, '.d.ts')),
        (named.imported ?? named.local).name,
      )
  }
  return []
}

/** The members of a type, as paths such as `.element.text`. */
function membersOf(file, node, depth) {
  if (!node || depth === 0) return []
  if (node.type === 'TSTypeLiteral')
    return node.members.flatMap(({ key, typeAnnotation }) => {
      const inner = membersOf(file, typeAnnotation?.typeAnnotation, depth - 1)
      return key ? ['', ...inner].map((it) => `.${key.name ?? key.value}${it}`) : []
    })
  if (node.type !== 'TSTypeReference')
    return (node.types ?? [node.elementType]).flatMap((it) => membersOf(file, it, depth))
  const [home, found] = find(file, node.typeName.name)
  const passed = /^(Partial|Required|Readonly|Omit)$/.test(node.typeName.name)
    ? node.typeParameters.params[0]
    : undefined
  return found?.typeAnnotation
    ? membersOf(home, found.typeAnnotation, depth)
    : membersOf(file, passed, depth)
}

/** Lists the exports of a `.d.ts` file, with the members of its types. */
export function declaredIn(file) {
  return statementsOf(file)
    .filter(({ type }) => type.startsWith('Export'))
    .flatMap((node) =>
      node.type === 'ExportDefaultDeclaration'
        ? 'default'
        : [...namesIn(node.declaration), ...node.specifiers.map(({ exported }) => exported.name)],
    )
    .flatMap((name) => {
      const [home, found] = find(file, name)
      return [name, ...membersOf(home, found?.typeAnnotation, 2).map((it) => name + it)]
    })
}
