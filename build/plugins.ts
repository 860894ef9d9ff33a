import { readdirSync, readFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import { transform } from 'lightningcss'
import type { Plugin } from 'rolldown'
import * as z from 'zod'
import { configSchema } from '../model/config/config.ts'
import { pageToolDefinitions } from '../model/annotations/page-tools.ts'

/** Emits the JSON files that other programs read: the config file's schema, and the page tools' definitions. */
export const emitSchemas: Plugin = {
  name: 'emit-schemas',
  generateBundle() {
    const files = {
      'config.schema.json': z.toJSONSchema(configSchema, { io: 'input', target: 'draft-7' }),
      'page-tools.json': pageToolDefinitions(),
    }
    for (const [fileName, content] of Object.entries(files))
      this.emitFile({ type: 'asset', fileName, source: JSON.stringify(content, null, 2) })
  },
}

const PREACT: Record<string, string> = {
  react: 'preact/compat',
  'react/jsx-runtime': 'preact/compat/jsx-runtime',
  'react-dom': 'preact/compat',
  'react-dom/client': 'preact/compat/client',
}

/**
 * Bundles the overlay with Preact, so that the app's React tree and DevTools never see it. Only `pinloop/react` uses
 * the app's own React and Sonner.
 */
export const aliasReactToPreact: Plugin = {
  name: 'own-renderer',
  resolveId(source, importer = '') {
    if (/entries.react\.ts$/.test(importer) && !source.startsWith('.'))
      return { id: source, external: true }
    const own = PREACT[source]
    return own ? this.resolve(own, importer) : null
  },
  // Bundled packages must not read `process`, which does not exist in a browser.
  transform: {
    filter: { id: /node_modules/, code: 'process.env.NODE_ENV' },
    handler: (code) => code.replaceAll('process.env.NODE_ENV', '"production"'),
  },
}

/** Loads CSS files as minified strings, which the overlay adopts into its shadow root. */
export const stylesAsText: Plugin = {
  name: 'styles-as-text',
  load(id) {
    if (!id.endsWith('.css')) return null
    // With no `targets`, Lightning CSS leaves modern syntax such as `light-dark()` as it is.
    const { code } = transform({ filename: id, code: readFileSync(id), minify: true })
    return { code: code.toString(), moduleType: 'text' }
  },
}

/** Removes the <style> that Sonner adds to the page's head on import. Its styles go in the shadow root instead. */
export const removeSonnerHeadStyles: Plugin = {
  name: 'keep-sonner-out-of-head',
  transform: {
    filter: { id: /sonner[\\/]dist[\\/]index\.mjs$/ },
    handler(code) {
      const call = /^__insertCSS\(".*"\);?$/m
      if (!call.test(code))
        this.error('Sonner no longer adds its styles in the way that this build undoes.')
      return code.replace(call, '')
    },
  },
}

/**
 * Patches SnapDOM (the screenshot library), so that its listeners and observers can be removed from the app's page, and
 * it prints no warnings in the app's console.
 */
export const containSnapdom: Plugin = {
  name: 'contain-snapdom',
  transform: {
    filter: { id: /snapdom\.mjs$/ },
    handler(code) {
      const routed = code.replace(
        /(?<![\w$.])([\w$]+)\??\.addEventListener(?:\?\.)?\(/g,
        'pinloopListen($1,',
      )
      if (/addEventListener(\?\.)?\(/.test(routed))
        this.error('SnapDOM adds a listener in a way that this build cannot route.')
      const from = JSON.stringify(resolve('overlay/capture/snapdom-containment.ts'))
      const imports = `import { listen as pinloopListen, TrackedObserver as MutationObserver } from ${from};`
      return imports + routed.replaceAll('console.warn(', 'Boolean(')
    },
  },
}

/**
 * Patches SnapDOM to keep the margins of the document's root. It drops margins that collapse out of the captured
 * element, but none collapse out of the root, so the page would be drawn too high and outlines would be misplaced.
 */
export const preservePageMargins: Plugin = {
  name: 'keep-page-margins',
  transform: {
    filter: { id: /snapdom\.mjs$/ },
    handler(code) {
      const guard =
        /getComputedStyle\((\w+)\);if\((?=!\w+\(\w+\)\)for\(let \w+ of\["top","bottom"\])/
      if (!guard.test(code))
        this.error('SnapDOM no longer drops margins in the way that this build undoes.')
      return code.replace(guard, '$&$1.parentElement&&')
    },
  },
}

/**
 * Replaces the `debug` package, which simple-git uses, with a logger that does nothing. The real one slows down every
 * call of git, and with `DEBUG=*` it would print the whole environment.
 */
export const removeDebugLogging: Plugin = {
  name: 'remove-debug-logging',
  load: {
    filter: { id: /node_modules[\\/]debug[\\/]/ },
    handler: () => `
      const create = (namespace) => Object.assign(() => {}, { namespace, extend: create })
      module.exports = Object.assign(create, { formatters: {} })`,
  },
}

/** Restores plain `require` calls. Metro treats a package as optional only if it is required that way inside `try`. */
export const plainRequire: Plugin = {
  name: 'plain-require',
  renderChunk: (code) => code.replaceAll('__require("', 'require("'),
}

function noticeOf(folder: string): string {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name))
  if (!file) throw new Error(`The bundled package in ${folder} has no licence file.`)
  return `## ${basename(folder)}\n\n${readFileSync(join(folder, file), 'utf8').trim()}\n`
}

/** Emits `LICENSES.md`, with the licence of every package in the bundle. */
export const emitLicences: Plugin = {
  name: 'emit-licences',
  generateBundle(_, bundle) {
    const ids = Object.values(bundle).flatMap((file) =>
      file.type === 'chunk' ? file.moduleIds : [],
    )
    const folders = ids.flatMap(
      (id) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? [],
    )
    const source = [...new Set(folders)].toSorted().map(noticeOf).join('\n')
    this.emitFile({ type: 'asset', fileName: 'LICENSES.md', source })
  },
}
