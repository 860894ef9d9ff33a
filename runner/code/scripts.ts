import type { types } from '@babel/core'
import { loadBabel, parseScript, type JsxPath, type Node, type Path } from './babel.ts'

export const SCRIPT_FILE = /\.[cm]?[jt]sx?$/

/** A stretch of a file's plain text. */
export type Span = { file: string; start: number; end: number }

/** A parsed file. Its offsets are in its plain text, whose lines end in `\n`. */
export type Script = {
  file: string
  text: string
  program: Path<types.Program>
  /** In the order of the source. */
  elements: JsxPath[]
  /** Its `import()` calls. */
  lazyImports: { specifier: string; call: Path }[]
  /** Its strings and the fixed parts of its templates. */
  strings: { value: string; path: Path }[]
}

const CACHED_SCRIPTS = 500

/** A dev server is asked about the same few files again and again. */
const cache = new Map<string, Script | null>()
const owners = new WeakMap<Node, Script>()

function read(file: string, text: string): Script | null {
  const ast = parseScript(text, { typescript: /tsx?$/.test(file), jsx: !/\.[cm]?ts$/.test(file) })
  if (!ast) return null
  const found: Pick<Script, 'elements' | 'lazyImports' | 'strings'> & Partial<Script> = {
    elements: [],
    lazyImports: [],
    strings: [],
  }
  try {
    loadBabel().traverse(ast, {
      Program: (path) => void (found.program = path),
      JSXElement: (path) => void found.elements.push(path),
      TemplateElement: (path) => void found.strings.push({ value: path.node.value.raw, path }),
      StringLiteral(path) {
        const { parentPath: call, node } = path
        if (call.isCallExpression() && call.node.callee.type === 'Import')
          found.lazyImports.push({ specifier: node.value, call })
        else if (!/^(Import|Export)/.test(call.type))
          found.strings.push({ value: node.value, path })
      },
    })
  } catch {
    // Babel refuses to build scopes where one name is declared twice.
    return null
  }
  if (!found.program) return null
  const script = { ...found, program: found.program, file, text }
  owners.set(script.program.node, script)
  return script
}

/** Null for a syntax error. */
export function scriptFrom(file: string, text: string): Script | null {
  const key = `${file}\0${text}`
  const script = cache.has(key) ? (cache.get(key) ?? null) : read(file, text)
  // The most recently used stand last.
  cache.delete(key)
  cache.set(key, script)
  const [oldest = ''] = cache.keys()
  if (cache.size > CACHED_SCRIPTS) cache.delete(oldest)
  return script
}

export function scriptOf(path: Path): Script {
  const script = owners.get(path.scope.getProgramParent().block)
  if (!script) throw new Error('This syntax tree is of no parsed file.')
  return script
}

export function spanOf(path: Path): Span {
  return { file: scriptOf(path).file, start: path.node.start ?? 0, end: path.node.end ?? 0 }
}

export const sourceTextOf = (path: Path): string =>
  scriptOf(path).text.slice(path.node.start ?? 0, path.node.end ?? 0)

export const isSameSpan = (a: Span, b: Span): boolean => a.file === b.file && a.start === b.start
