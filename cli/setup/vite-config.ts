import { parseSync, type types as t } from '@babel/core'
import MagicString from 'magic-string'
import { debugError } from '../../model/debug.ts'

export const PLUGIN_LINES =
  "import pinloop from 'pinloop/vite'\n\nplugins: [/* yours, */ pinloop()]"

const MAX_STEPS = 10

type Maybe = t.Node | null | undefined

function parse(code: string): t.Program | undefined {
  try {
    const own = { configFile: false, babelrc: false, sourceType: 'module' } as const
    return parseSync(code, { ...own, parserOpts: { plugins: ['typescript'] } })?.program
  } catch (error) {
    return debugError(error)
  }
}

/** Returns the expression that a block returns at its end, or undefined if it can also return earlier. */
function returnedBy({ body }: t.BlockStatement): Maybe {
  const last = body.at(-1)
  const before = body.slice(0, -1).filter(({ type }) => !/^Expression|Declaration$/.test(type))
  const hasOther = JSON.stringify(before).includes('"ReturnStatement"')
  return last?.type === 'ReturnStatement' && !hasOther ? last.argument : undefined
}

/**
 * Unwraps one level (a cast, function, `defineConfig` call or constant) on the way to an object or array literal.
 * `scope` collects the statements whose constants are visible.
 */
function stepInto(node: t.Node, scope: t.Statement[]): Maybe {
  if (node.type === 'TSAsExpression' || node.type === 'TSSatisfiesExpression')
    return node.expression
  if (/^(Arrow)?Function(Expression|Declaration)$/.test(node.type)) return (node as t.Function).body
  if (node.type === 'BlockStatement') {
    scope.push(...node.body)
    return returnedBy(node)
  }
  if (node.type === 'CallExpression') {
    const { callee } = node
    if (callee.type === 'Identifier')
      return callee.name === 'defineConfig' ? node.arguments[0] : null
    const isFilter = callee.type === 'MemberExpression' && isNamed(callee.property, 'filter')
    return isFilter ? callee.object : null
  }
  if (node.type !== 'Identifier') return null
  const declares = ({ id }: t.VariableDeclarator): boolean => isNamed(id, node.name)
  const nearest = scope
    .filter((it) => it.type === 'VariableDeclaration')
    .findLast((it) => it.declarations.some(declares))
  return nearest?.kind === 'const' ? nearest.declarations.find(declares)?.init : null
}

function literalOf(start: Maybe, scope: t.Statement[]): Maybe {
  let node = start
  for (let steps = 0; node && steps < MAX_STEPS; steps += 1) {
    if (node.type === 'ObjectExpression' || node.type === 'ArrayExpression') return node
    node = stepInto(node, scope)
  }
  return undefined
}

function isNamed(node: t.Node, name: string): boolean {
  return (
    (node.type === 'Identifier' && node.name === name) ||
    (node.type === 'StringLiteral' && node.value === name)
  )
}

/** Appends an entry to an array or object literal, formatted like the existing entries. */
function append(text: MagicString, list: t.Node, last: Maybe, entry: string): void {
  const code = text.original
  const [open, close] = [list.start ?? 0, (list.end ?? 0) - 1]
  if (!last) {
    text.appendLeft(open + 1, list.type === 'ObjectExpression' ? ` ${entry} ` : entry)
    return
  }
  // Blank out comments, so that the search for a `)` or comma after the list's last entry does not look in them.
  const rest = code
    .slice(last.end ?? 0, close)
    .replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, (it) => ' '.repeat(it.length))
  const end = (last.end ?? 0) + rest.lastIndexOf(')') + 1
  const comma = rest.includes(',') ? ',' : ''
  const lineEnd = rest.indexOf('\n', Math.max(rest.lastIndexOf(')'), rest.indexOf(','), 0))
  if (lineEnd === -1) {
    text.appendLeft(end, `, ${entry}`)
    return
  }
  const [indent] = /^[ \t]*/.exec(code.slice(code.lastIndexOf('\n', last.start ?? 0) + 1)) ?? []
  if (!comma) text.appendLeft(end, ',')
  text.appendLeft((last.end ?? 0) + lineEnd, `\n${indent}${entry}${comma}`)
}

function addImport(text: MagicString, { body }: t.Program): void {
  const code = text.original
  const last = body.findLast((it) => it.type === 'ImportDeclaration')
  const quote = last ? (code[last.source.start ?? 0] ?? "'") : "'"
  const semicolon = code[((last ?? body.at(-1))?.end ?? 0) - 1] === ';' ? ';' : ''
  const line = `import pinloop from ${quote}pinloop/vite${quote}${semicolon}`
  if (!last) {
    // Put the import below a shebang or TypeScript directive, but above comments that belong to the first statement.
    const top = /^(#!.*\n|\/\/\/.*\n|\/\/ *@ts-.*\n)*/.exec(code)?.[0].length ?? 0
    text.appendLeft(top, `${line}\n\n`)
    return
  }
  const after = /^[ \t]*(\/\/.*)?(?=\n)/.exec(code.slice(last.end ?? 0))?.[0].length ?? 0
  text.appendLeft((last.end ?? 0) + after, `\n${line}`)
}

/** Whether a Vite config uses Pinloop's plugin, ignoring mentions in comments. */
export function hasPlugin(code: string): boolean {
  const bare = code.replace(/(["'`])(?:\\.|(?!\1).)*\1|\/\/.*|\/\*[^]*?\*\//g, (it, quote) =>
    quote ? it : '',
  )
  const name = /import\s+([\w$]+)[^'"]*['"]pinloop\/vite['"]/.exec(bare)?.[1]
  return name
    ? bare.includes(`${name}(`)
    : /(from|(import|require)\s*\()\s*['"]pinloop\/vite['"]/.test(bare)
}

/** Adds the plugin to a Vite config and changes nothing else. Returns null if the plugin list is not found reliably. */
export function withPlugin(code: string): string | null {
  if (hasPlugin(code)) return code
  const program = parse(code)
  if (!program) return null
  const imported = program.body
    .filter((it) => it.type === 'ImportDeclaration')
    .find(({ source }) => source.value === 'pinloop/vite')
  const name = imported?.specifiers.find((it) => it.type === 'ImportDefaultSpecifier')?.local.name
  const scope = [...program.body]
  const exported = program.body.find((it) => it.type === 'ExportDefaultDeclaration')
  const config = literalOf(exported?.declaration, scope)
  if (config?.type !== 'ObjectExpression' || (imported && !name)) return null

  const text = new MagicString(code)
  const call = `${name ?? 'pinloop'}()`
  const { properties } = config
  const at = properties.findLastIndex(
    (it) => it.type !== 'SpreadElement' && isNamed(it.key, 'plugins'),
  )
  const plugins = properties[at]
  // A spread object may have its own `plugins`, which would override the edited list or be overridden by a new one.
  if (properties.slice(at + 1).some(({ type }) => type === 'SpreadElement')) return null
  if (plugins) {
    const list = literalOf(plugins.type === 'ObjectProperty' ? plugins.value : null, scope)
    if (list?.type !== 'ArrayExpression') return null
    append(text, list, list.elements.at(-1), call)
  } else {
    append(text, config, properties.at(-1), `plugins: [${call}]`)
  }
  if (!imported) addImport(text, program)
  // The edited Vite config does not parse if it already declared the name `pinloop`.
  return parse(text.toString()) ? text.toString() : null
}
