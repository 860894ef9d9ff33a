/** Checks the imports of the project in the current directory: they follow the layers, and form no cycle of folders. */
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { posix } from 'node:path'
import { parseAst } from 'rolldown/parseAst'

/** @typedef {{ file: string, specifier: string, isTypeOnly: boolean }} Import */

/** The top-level folders, each with the others that it may import. */
const TOP_LEVEL = {
  model: [],
  project: ['model'],
  runner: ['model', 'project'],
  server: ['model', 'project', 'runner'],
  plugin: ['model', 'project', 'runner', 'server'],
  cli: ['model', 'project', 'runner', 'server'],
  overlay: ['model'],
}

/** Stands for the files directly in a folder, which count as one more of its subfolders. */
const OWN_FILES = '*'

/** The overlay's layers, lowest first. A folder may import only from earlier rows. */
const OVERLAY_LAYERS = [
  [OWN_FILES, 'messages', 'storage'],
  ['page'],
  ['source', 'sync'],
  ['anchor', 'flight', 'rendering'],
  ['capture'],
  ['pick'],
  ['state'],
  ['actions', 'components'],
  ['agent', 'editor', 'phone', 'recording', 'team'],
  ['ui'],
  ['app'],
  ['boot', 'native', 'probe', 'shell'],
  ['entries'],
]

/** @returns {string[]} */
function listSourceFiles(/** @type {string} */ folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`
    if (entry.isDirectory()) return entry.name === 'node_modules' ? [] : listSourceFiles(path)
    return /\.[jt]sx?$/.test(path) ? [path] : []
  })
}

/**
 * Lists a file's static, dynamic and type imports, and its re-exports. A computed specifier is left out.
 * @returns {Import[]}
 */
function importsOf(/** @type {string} */ file) {
  const imports = []
  function visit(node) {
    if (typeof node !== 'object' || node === null) return
    if (typeof node.source?.value === 'string') {
      const isTypeOnly =
        node.type === 'TSImportType' || (node.importKind ?? node.exportKind) === 'type'
      imports.push({ file, specifier: node.source.value, isTypeOnly })
    }
    Object.values(node).forEach(visit)
  }
  const lang = file.endsWith('.d.ts') ? 'dts' : posix.extname(file).slice(1)
  visit(parseAst(readFileSync(file, 'utf8'), { lang }, file))
  return imports
}

/**
 * Finds the deepest folder that contains both ends of a relative import, and the subfolder that each end is in. Returns
 * undefined for an import of a package, or of a file in the same folder.
 */
function crossingOf(/** @type {Import} */ { file, specifier }) {
  if (!specifier.startsWith('.')) return undefined
  const target = posix.join(posix.dirname(file), specifier)
  const [from, to] = [file, target].map((path) => [...path.split('/').slice(0, -1), OWN_FILES])
  const depth = from.findIndex((name, index) => name !== to[index])
  if (depth === -1) return undefined
  return { folder: from.slice(0, depth).join('/'), from: from[depth], to: to[depth] }
}

function brokenTopLevelRule(/** @type {string} */ from, /** @type {string} */ to) {
  const allowed = TOP_LEVEL[from]
  if (from === to || !(to in TOP_LEVEL) || allowed.includes(to)) return undefined
  return `${from}/ may import ${allowed.length > 0 ? `only ${allowed.join(', ')}` : 'no other folder'}.`
}

function brokenOverlayRule(/** @type {string} */ from, /** @type {string} */ to) {
  const layerOf = (name) => OVERLAY_LAYERS.findIndex((layer) => layer.includes(name))
  const unlisted = [from, to].find((name) => layerOf(name) === -1)
  if (unlisted) return `overlay/${unlisted} has no layer. Add it to OVERLAY_LAYERS.`
  if (layerOf(to) < layerOf(from)) return undefined
  return `overlay/${from} may import only from lower layers, and overlay/${to} is not in one.`
}

/** Returns the rule that an import breaks by itself, if any. */
function brokenRule(/** @type {Import} */ imported) {
  const { file, specifier, isTypeOnly } = imported
  const [top] = file.split('/')
  if (/^pinloop(\/|$)/.test(specifier)) return 'The package must not import itself by name.'
  if (isBuiltin(specifier) && (top === 'model' || top === 'overlay'))
    return `${top}/ runs in a browser, so it must import nothing of Node.`
  // The browser's client takes its types from the server's operations. Types leave no code in the bundle.
  if (specifier === '#operations')
    return top === 'overlay' && isTypeOnly ? undefined : brokenTopLevelRule(top, 'server')
  const crossing = crossingOf(imported)
  if (crossing?.folder === '') return brokenTopLevelRule(crossing.from, crossing.to)
  if (crossing?.folder === 'overlay') return brokenOverlayRule(crossing.from, crossing.to)
  return undefined
}

/** Returns each import that is part of a cycle between the subfolders of one folder, with that cycle as the rule. */
function findCycles(/** @type {Import[]} */ imports) {
  const edges = imports.flatMap((imported) => {
    const crossing = crossingOf(imported)
    return crossing ? [{ imported, ...crossing }] : []
  })
  return edges.flatMap(({ imported, folder, from, to }) => {
    // A breadth-first search for a way back: iterating over a Map also visits the entries added meanwhile.
    const paths = new Map([[to, [from, to]]])
    for (const [name, path] of paths) {
      for (const edge of edges)
        if (edge.folder === folder && edge.from === name && !paths.has(edge.to))
          paths.set(edge.to, [...path, edge.to])
    }
    const cycle = paths.get(from)?.map((name) => posix.join(folder, name))
    return cycle ? [{ ...imported, rule: `Folders must form no cycle: ${cycle.join(' -> ')}` }] : []
  })
}

const checked = Object.keys(TOP_LEVEL)
  .filter((folder) => existsSync(folder))
  .flatMap(listSourceFiles)
  .flatMap(importsOf)
  .map((imported) => ({ ...imported, rule: brokenRule(imported) }))
// Cycles are sought among the permitted imports only, so that one wrong import does not implicate the right ones.
const problems = [
  ...checked.filter(({ rule }) => rule),
  ...findCycles(checked.filter(({ rule }) => !rule)),
]
for (const { file, specifier, rule } of problems)
  console.error(`${file} imports '${specifier}'. ${rule}`)
process.exitCode = problems.length > 0 ? 1 : 0
