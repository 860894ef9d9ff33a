/** Finds where a variable is used, in its own file and through imports. */
import { posix } from 'node:path'
import type { Binding, Path } from './babel.ts'
import type { Codebase } from './codebase.ts'
import { exportsOf, importOf } from './module-exports.ts'
import { resolveImport } from './resolve-import.ts'
import { SCRIPT_FILE, scriptOf, type Script } from './parsed-scripts.ts'
import { isMember, nameOf } from './ast-queries.ts'

const SPECIFIER = /(?:\bfrom|\bimport\s*\()\s*["']([^"'\n]+)["']/g

function importersOf(code: Codebase, file: string): Script[] {
  const stem = posix.basename(file).replace(/\..*/, '')
  // Resolving every import is slow. Only an index file or a package entry can be imported without its file name.
  const mayResolveToFile = (specifier: string): boolean =>
    stem === 'index' || specifier.includes(stem) || /^(@[^/]+\/)?[^/]+$/.test(specifier)
  const specifiersIn = (importer: string): string[] =>
    code.cached(`specifiers ${importer}`, () =>
      [...code.text(importer).matchAll(SPECIFIER)].flatMap(([, specifier]) => specifier ?? []),
    )
  const importsFile = (importer: string): boolean =>
    specifiersIn(importer).some(
      (it) => mayResolveToFile(it) && resolveImport(code, it, importer) === file,
    )
  return code.cached(`importers ${file}`, () =>
    code.filesMatching(SCRIPT_FILE).flatMap((it) => (importsFile(it) && code.script(it)) || []),
  )
}

/** Whether a reference reads a variable's value. Types, closing tags, exports and `X.displayName = …` do not. */
function isValueRead(reference: Path): boolean {
  const { parentPath: parent } = reference
  if (reference.isExportDeclaration() || !parent || parent.type.startsWith('Export')) return false
  if (isMember(parent) && parent.key === 'left' && parent.parentPath.isAssignmentExpression())
    return false
  return !reference.findParent(
    (it) => it.isTSType() || it.isTSInterfaceDeclaration() || it.isJSXClosingElement(),
  )
}

function membersNamed(binding: Binding, name: string): Path[] {
  return binding.referencePaths.filter(isValueRead).flatMap(({ parentPath: member }) => {
    const isNamed = member && 'property' in member.node && nameOf(member.node.property) === name
    return isNamed ? member : []
  })
}

export function usesOfExport(
  code: Codebase,
  file: string,
  name: string,
  visited = new Set<string>(),
): Path[] {
  if (visited.has(`${file} ${name}`)) return []
  visited.add(`${file} ${name}`)
  return importersOf(code, file).flatMap((script) => {
    const isOurs = (specifier: string): boolean =>
      resolveImport(code, specifier, script.file) === file
    const imported = Object.values(script.program.scope.bindings).flatMap((binding) => {
      const from = importOf(binding.path)
      if (!from || !isOurs(from.specifier)) return []
      if (from.imported === '*') return membersNamed(binding, name)
      return from.imported === name ? usesOf(code, binding, visited) : []
    })
    const forwarded = exportsOf(script).flatMap((it) => {
      if (it.kind !== 'forwarded' || !isOurs(it.specifier)) return []
      if (it.name === '*')
        return name === 'default' ? [] : usesOfExport(code, script.file, name, visited)
      return it.imported === name ? usesOfExport(code, script.file, it.name, visited) : []
    })
    const lazy = script.lazyImports.filter(
      ({ specifier }) => isOurs(specifier) && (name === 'default' || script.text.includes(name)),
    )
    return [...imported, ...forwarded, ...lazy.map(({ call }) => call)]
  })
}

/** Returns every expression in the project that reads a variable. An `import()` of its module counts as a read. */
export function usesOf(code: Codebase, binding: Binding, visited = new Set<string>()): Path[] {
  const own = binding.referencePaths.filter(isValueRead)
  if (!binding.scope.path.isProgram()) return own
  const script = scriptOf(binding.path)
  const exported = exportsOf(script).filter(
    (it) => it.kind === 'variable' && it.local === binding.identifier.name,
  )
  return [...own, ...exported.flatMap(({ name }) => usesOfExport(code, script.file, name, visited))]
}
