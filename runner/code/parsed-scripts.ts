import type { types } from '@babel/core'
import { debugError } from '../../model/debug.ts'
import { loadBabel, parseScript, type JsxPath, type Node, type Path } from './babel.ts'

export const SCRIPT_FILE = /\.[cm]?[jt]sx?$/

/** A range of character offsets in a file's text, after line endings are normalized to `\n`. */
export type Span = { file: string; start: number; end: number }

/** A parsed JavaScript or TypeScript file. Offsets refer to `text`, whose line endings are normalized to `\n`. */
export type Script = {
  file: string
  text: string
  program: Path<types.Program>
  /** The file's JSX elements, in source order. */
  elements: JsxPath[]
  /** The file's dynamic `import()` calls. */
  lazyImports: { specifier: string; call: Path }[]
  /** The file's string literals and the static parts of its template literals. */
  strings: { value: string; path: Path }[]
}

const CACHED_SCRIPTS = 500

/** An LRU cache of parsed scripts, because requests to a dev server concern the same few files repeatedly. */
const cache = new Map<string, Script | null>()
const scriptsByProgram = new WeakMap<Node, Script>()

function parseAndIndex(file: string, text: string): Script | null {
  const ast = parseScript(text, { typescript: /tsx?$/.test(file), jsx: !/\.[cm]?ts$/.test(file) })
  if (!ast) return null
  const elements: Script['elements'] = []
  const lazyImports: Script['lazyImports'] = []
  const strings: Script['strings'] = []
  let program: Script['program'] | undefined
  try {
    loadBabel().traverse(ast, {
      Program: (path) => void (program = path),
      JSXElement: (path) => void elements.push(path),
      TemplateElement: (path) => void strings.push({ value: path.node.value.raw, path }),
      StringLiteral(path) {
        const { parentPath: call, node } = path
        if (call.isCallExpression() && call.node.callee.type === 'Import')
          lazyImports.push({ specifier: node.value, call })
        else if (!/^(Import|Export)/.test(call.type)) strings.push({ value: node.value, path })
      },
    })
  } catch (error) {
    // Babel's scope analysis throws if a name is declared twice. Treat that like a syntax error.
    debugError(error)
    return null
  }
  if (!program) return null
  const script = { file, text, program, elements, lazyImports, strings }
  scriptsByProgram.set(script.program.node, script)
  return script
}

/** Parses a script, or reuses a cached parse of the same text. Returns null on a syntax error. */
export function loadScript(file: string, text: string): Script | null {
  const key = `${file}\0${text}`
  const script = cache.has(key) ? (cache.get(key) ?? null) : parseAndIndex(file, text)
  // Re-insert the key, so that the map stays ordered from least to most recently used.
  cache.delete(key)
  cache.set(key, script)
  const [oldest = ''] = cache.keys()
  if (cache.size > CACHED_SCRIPTS) cache.delete(oldest)
  return script
}

export function scriptOf(path: Path): Script {
  const script = scriptsByProgram.get(path.scope.getProgramParent().block)
  if (!script) throw new Error('This syntax tree is of no parsed file.')
  return script
}

export function spanOf(path: Path): Span {
  return { file: scriptOf(path).file, start: path.node.start ?? 0, end: path.node.end ?? 0 }
}

export const sourceTextOf = (path: Path): string =>
  scriptOf(path).text.slice(path.node.start ?? 0, path.node.end ?? 0)

export const isSameSpan = (a: Span, b: Span): boolean => a.file === b.file && a.start === b.start
