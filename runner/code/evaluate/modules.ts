/** Statically evaluates imports: a script's exports, a JSON file's data, or an opaque value from a dependency. */
import type { Node as JsonNode } from 'jsonc-parser'
import type { Path } from '../babel.ts'
import { exportsOf, type Import } from '../module-exports.ts'
import { jsonLiteral, jsonTreeOf } from '../literal.ts'
import { resolveImport } from '../resolve-import.ts'
import { scriptOf, type Script } from '../parsed-scripts.ts'
import { arrayOf } from './collections.ts'
import { MODULE_SCOPE, type Evaluator } from './evaluator.ts'
import { literalText, objectOf, UNKNOWN, type Value } from './values.ts'

function jsonValue(ev: Evaluator, file: string, node: JsonNode | undefined): Value {
  if (!node) return UNKNOWN
  const { type, children = [] } = node
  if (type === 'string' || type === 'number')
    return literalText(String(node.value), jsonLiteral(file, node))
  if (type === 'array') {
    const items = children.map((it) => ({
      value: () => jsonValue(ev, file, it),
      span: { file, start: it.offset, end: it.offset + it.length },
    }))
    return arrayOf(ev, `${file} ${node.offset}`, items)
  }
  if (type !== 'object') return { kind: 'constant', value: node.value as boolean | null }
  const fields = children.map(({ children: [key, value] = [] }) => [
    String(key?.value),
    () => jsonValue(ev, file, value),
  ])
  return objectOf(Object.fromEntries(fields) as Record<string, () => Value>)
}

function exportValue(
  ev: Evaluator,
  script: Script,
  name: string,
  visited: Script[],
): Value | undefined {
  const all = exportsOf(script)
  const found = all.find((it) => it.name === name)
  if (found?.kind === 'expression') return ev.evaluate(found.path, MODULE_SCOPE)
  if (found?.kind === 'forwarded') return importValue(ev, found, script.program)
  if (found) {
    const binding = script.program.scope.getBinding(found.local)
    return binding ? ev.bindingValue(binding, script.program, MODULE_SCOPE) : UNKNOWN
  }
  for (const it of all) {
    if (it.kind !== 'forwarded' || it.name !== '*') continue
    const file = resolveImport(ev.code, it.specifier, script.file)
    const next = file && ev.code.script(file)
    const value =
      next && !visited.includes(next) && exportValue(ev, next, name, [...visited, script])
    if (value) return value
  }
  return undefined
}

/** Evaluates to the namespace object of the module `specifier`, resolved from the file that contains `from`. */
export function moduleValue(ev: Evaluator, specifier: string, from: Path): Value {
  const file = resolveImport(ev.code, specifier, scriptOf(from).file)
  if (!file) return { kind: 'library', module: specifier, name: '', calls: [] }
  if (file.endsWith('.json')) {
    const data = jsonValue(ev, file, jsonTreeOf(ev.code, file))
    const get = (name: string): Value => (name === 'default' ? data : ev.get(data, name))
    return { kind: 'object', get, names: () => [] }
  }
  const script = ev.code.script(file)
  if (!script) return UNKNOWN
  return {
    kind: 'object',
    get: (name) => ev.step(() => exportValue(ev, script, name, []) ?? UNKNOWN),
    names: () => exportsOf(script).map(({ name }) => name),
  }
}

export function importValue(ev: Evaluator, { specifier, imported }: Import, from: Path): Value {
  const module = moduleValue(ev, specifier, from)
  // A dependency's default export is treated as its namespace, so `React.memo` and `memo` evaluate alike.
  const isWhole = imported === '*' || (imported === 'default' && module.kind === 'library')
  return isWhole ? module : ev.get(module, imported)
}
