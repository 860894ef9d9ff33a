import { readFileSync } from 'node:fs'
import type { Plugin } from 'vite'
import { findLayout, toProjectPath, type Layout } from '../server/project/layout.ts'
import { LIFT_FILE } from './package-files.ts'
import { isAutomatic, usesAutomaticRuntime } from './tagging/jsx-dialect.ts'
import { LIFT_MODULE, tagFile } from './tagging/tag-file.ts'

const JSX_FILE = /^[^\0?]*\.[jt]sx(\?|$)/
const NOT_SOURCE = /\/node_modules\/|[?&](raw|url)\b/
const RUNTIME = /\/jsx-dev-runtime$/
const WRAPPER_PREFIX = '\0pinloop-jsx:'

const withoutQuery = (id: string): string => id.replace(/\?.*/s, '')

function wrapperSource(runtime: string): string {
  return `import * as runtime from ${JSON.stringify(runtime)}
import { lift } from "${LIFT_MODULE}"
export const Fragment = runtime.Fragment
export const jsxDEV = lift(runtime.jsxDEV)
`
}

/** Tag, then lift: an attribute goes on before any compiler runs, and comes off before React sees it. */
export function tagsPlugin(): Plugin {
  let layout: Layout
  let automatic = false
  const tagged = new Set<string>()

  return {
    name: 'pinloop:tags',
    enforce: 'pre',
    applyToEnvironment: ({ config }) => config.consumer === 'client',
    configResolved(config) {
      layout = findLayout(config.root)
      automatic = usesAutomaticRuntime(config)
    },
    transform: {
      order: 'pre',
      filter: { id: { include: JSX_FILE, exclude: NOT_SOURCE } },
      handler(code, id) {
        // Vite ignores hook filters before 6.3.
        if (!JSX_FILE.test(id) || NOT_SOURCE.test(id)) return null
        const file = withoutQuery(id)
        const filePath = toProjectPath(layout, file)
        const result = tagFile(code, { filePath, automatic: isAutomatic(code, automatic) })
        if (!result) return null
        tagged.add(file)
        const map = {
          version: 3,
          sources: [file],
          sourcesContent: [code],
          names: [],
          mappings: result.mappings,
        }
        return { code: result.code, map }
      },
    },
    resolveId: {
      order: 'pre',
      filter: { id: [RUNTIME, /^virtual:pinloop\//] },
      handler(source, importer) {
        if (source === LIFT_MODULE) return `\0${LIFT_MODULE}`
        const isWrapped = RUNTIME.test(source) && importer && tagged.has(withoutQuery(importer))
        return isWrapped
          ? `${WRAPPER_PREFIX}${encodeURIComponent(source).replaceAll('%', '~')}.js`
          : null
      },
    },
    load: {
      filter: { id: /pinloop/ },
      handler(id) {
        if (id === `\0${LIFT_MODULE}`) return readFileSync(LIFT_FILE, 'utf8')
        if (!id.startsWith(WRAPPER_PREFIX)) return null
        return wrapperSource(
          decodeURIComponent(id.slice(WRAPPER_PREFIX.length, -3).replaceAll('~', '%')),
        )
      },
    },
  }
}
