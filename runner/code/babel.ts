import { createRequire } from 'node:module'
import type * as Babel from '@babel/core'
import { debugError } from '../../model/debug.ts'

export type Node = Babel.types.Node
export type Path<Kind = Node> = Babel.NodePath<Kind>
export type JsxPath = Path<Babel.types.JSXElement>
export type ObjectPath = Path<Babel.types.ObjectExpression>
export type FunctionPath = Path<Babel.types.Function>
export type CallPath = Path<Babel.types.CallExpression | Babel.types.OptionalCallExpression>
export type MemberPath = Path<Babel.types.MemberExpression | Babel.types.OptionalMemberExpression>
export type Binding = NonNullable<ReturnType<Path['scope']['getBinding']>>

let loaded: typeof Babel | undefined

/** Loads Babel on first use, because importing it noticeably slows start-up. */
export const loadBabel = (): typeof Babel =>
  (loaded ??= createRequire(import.meta.url)('@babel/core') as typeof Babel)

/** Parses a script without running transforms or reading any Babel config. Returns null on a syntax error. */
export function parseScript(
  code: string,
  { typescript, jsx }: { typescript: boolean; jsx: boolean },
): Babel.types.File | null {
  // Try both decorator syntaxes: only the legacy one allows `@a().b`, and only the newer one `export @a class`.
  for (const decorators of ['decorators-legacy', 'decorators'] as const) {
    const plugins: Babel.ParserOptions['plugins'] = [decorators, 'decoratorAutoAccessors']
    if (jsx) plugins.push('jsx')
    if (typescript) plugins.push('typescript')
    try {
      return loadBabel().parseSync(code, {
        configFile: false,
        babelrc: false,
        browserslistConfigFile: false,
        parserOpts: { plugins, attachComment: false, allowUndeclaredExports: true },
      })
    } catch (error) {
      debugError(error)
    }
  }
  return null
}
