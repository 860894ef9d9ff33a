/** Resolves an import specifier to a file of the project, without running the project's Vite config. */
import { existsSync } from 'node:fs'
import { join, posix, relative, resolve, sep } from 'node:path'
import { createPathsMatcher, parseTsconfig } from 'get-tsconfig'
import { parse as parseJson } from 'jsonc-parser'
import { debugError } from '../../model/debug.ts'
import { ancestorFolders } from '../../project/system/layout.ts'
import type { Codebase } from './codebase.ts'

const EXTENSIONS = ['.tsx', '.ts', '.jsx', '.js', '.mjs', '.json']
const SUFFIXES = ['', ...EXTENSIONS, ...EXTENSIONS.map((it) => `/index${it}`)]
const PACKAGE_NAME = /^(?:@[^/]+\/)?[^/]*/

type Manifest = { name?: string; main?: string; module?: string; exports?: unknown }

function resolveFile({ files }: Codebase, path: string): string | undefined {
  const plain = posix.normalize(path).replace(/\/$/, '')
  // TypeScript lets a `.ts` file be imported with a `.js` extension.
  return [plain, plain.replace(/\.jsx?$/, '')]
    .flatMap((stem) => SUFFIXES.map((ending) => stem + ending))
    .find((it) => files.has(it))
}

function tsconfigMatcher(code: Codebase, config: string): ((specifier: string) => string[]) | null {
  return code.cached(`paths ${config}`, () => {
    const path = join(code.root, config)
    try {
      return createPathsMatcher({ path, config: parseTsconfig(path) })
    } catch (error) {
      // The tsconfig is invalid or extends a missing package. The import may still resolve by a conventional alias.
      debugError(error)
      return null
    }
  })
}

function tsconfigCandidates(code: Codebase, specifier: string, importer: string): string[] {
  return code
    .filesMatching(/(^|\/)[jt]sconfig[\w.]*\.json$/)
    .filter((config) => importer.startsWith(config.replace(/[^/]*$/, '')))
    .toSorted((a, b) => b.split('/').length - a.split('/').length)
    .flatMap((config) => tsconfigMatcher(code, config)?.(specifier) ?? [])
    .map((path) => relative(code.root, resolve(path)).split(sep).join('/'))
}

const stringsIn = (value: unknown): string[] =>
  typeof value === 'string' ? [value] : Object.values(value ?? {}).flatMap(stringsIn)

function workspaceCandidates(code: Codebase, specifier: string): string[] {
  const [name = ''] = PACKAGE_NAME.exec(specifier) ?? []
  const subpath = specifier.slice(name.length)
  return code.filesMatching(/\/package\.json$/).flatMap((file) => {
    const read = (): Manifest => Object(parseJson(code.text(file))) as Manifest
    const manifest = code.cached(`manifest ${file}`, read)
    if (manifest.name !== name) return []
    const entries = Object.entries(Object(manifest.exports) as object)
    const exported = entries.some(([key]) => key.startsWith('.'))
      ? entries.flatMap(([key, target]) => {
          const [prefix = '', suffix] = key.split('*')
          if (suffix === undefined) return key === `.${subpath}` ? stringsIn(target) : []
          const rest = `.${subpath}`.startsWith(prefix) && `.${subpath}`.slice(prefix.length)
          return rest ? stringsIn(target).map((it) => it.replace('*', rest)) : []
        })
      : stringsIn(subpath ? [] : [manifest.exports, manifest.module, manifest.main])
    return [...exported, `.${subpath}`, `src${subpath}`].map((it) =>
      posix.join(posix.dirname(file), it),
    )
  })
}

/** Guesses paths for an import alias such as `@/x`, `~/x` or `@components/x`, which nearly always means `src/`. */
function aliasCandidates(code: Codebase, specifier: string, importer: string): string[] {
  const name = PACKAGE_NAME.exec(specifier)?.[0] || specifier
  const isInstalled = ancestorFolders(join(code.root, importer)).some((folder) =>
    existsSync(join(folder, 'node_modules', name)),
  )
  if (isInstalled) return []
  const packageDir = code.packageOf(importer)
  const rests = [specifier.replace(/^[@~#$]?\/?/, ''), specifier.replace(/^[@~#$][\w-]+\//, '')]
  return rests.flatMap((rest) => ['src/', 'app/', ''].map((folder) => packageDir + folder + rest))
}

/** Returns the project file that an import refers to, or undefined for a dependency or an unresolvable alias. */
export function resolveImport(
  code: Codebase,
  specifier: string,
  importer: string,
): string | undefined {
  const folder = posix.dirname(importer)
  const first = (paths: string[]): string | undefined =>
    paths.map((it) => resolveFile(code, it)).find(Boolean)
  return code.cached(`import ${folder} ${specifier}`, () => {
    if (specifier.startsWith('.')) return resolveFile(code, posix.join(folder, specifier))
    return (
      first(tsconfigCandidates(code, specifier, importer)) ??
      first(workspaceCandidates(code, specifier)) ??
      first(aliasCandidates(code, specifier, importer))
    )
  })
}
