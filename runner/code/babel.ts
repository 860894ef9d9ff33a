import { createRequire } from 'node:module'
import type * as Babel from '@babel/core'

export type Node = Babel.types.Node
export type Path<Kind = Node> = Babel.NodePath<Kind>
export type JsxPath = Path<Babel.types.JSXElement>
export type FunctionPath = Path<Babel.types.Function>
export type CallPath = Path<Babel.types.CallExpression | Babel.types.OptionalCallExpression>
export type MemberPath = Path<Babel.types.MemberExpression | Babel.types.OptionalMemberExpression>
export type Binding = NonNullable<ReturnType<Path['scope']['getBinding']>>

let loaded: typeof Babel | undefined

/** Babel takes a noticeable time to load, so it waits for the first file that needs it. */
export const loadBabel = (): typeof Babel =>
  (loaded ??= createRequire(import.meta.url)('@babel/core') as typeof Babel)

/** It only parses: no transform runs and no Babel config is read. Gives null for a syntax error. */
export function parseScript(
  code: string,
  { typescript, jsx }: { typescript: boolean; jsx: boolean },
): Babel.types.File | null {
  // Only the older decorator syntax allows `@a().b`; only the newer allows `export @a class`.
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
    } catch {
      // Not JavaScript in this dialect.
    }
  }
  return null
}
