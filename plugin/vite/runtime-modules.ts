import { readFileSync } from 'node:fs'
import type { Plugin } from 'vite'
import { OVERLAY_PATH } from '../../model/routes.ts'
import { LIFT_FILE } from '../package-files.ts'
import { START_MODULE } from './staging-build.ts'
import { WRAPPER_PREFIX, wrapperSource } from '../tagging/runtime-wrapper.ts'
import { LIFT_MODULE } from '../tagging/tag-file.ts'

const OWN_MODULE = /^.?virtual:pinloop\//
const RUNTIME = /\/jsx(-dev)?-runtime(\.\w+)?$/

/** Code that loads the overlay along with the first JSX module, for server-rendered apps with no `index.html`. */
const LOAD_OVERLAY = `globalThis.document&&import.meta.url.startsWith(location.origin+"/")&&import(/* @vite-ignore */location.origin+"${OVERLAY_PATH}/loader.js")`

/** Gives a virtual module an empty source map. Otherwise Vite would generate one several times the module's size. */
const unmapped = (code: string) => ({ code, map: { mappings: '' as const } })

/** Serves the virtual modules that record JSX positions in the page: a wrapper per JSX runtime, and shared code. */
export function runtimeModulesPlugin(): Plugin {
  const firstImporters = new Map<string, string | undefined>()
  return {
    name: 'pinloop:runtime-modules',
    enforce: 'pre',
    resolveId: {
      filter: { id: [OWN_MODULE, RUNTIME] },
      handler(source, importer = '') {
        if (source === LIFT_MODULE || source.startsWith(WRAPPER_PREFIX)) {
          if (!firstImporters.has(`\0${source}`)) firstImporters.set(`\0${source}`, importer)
          return `\0${source}`
        }
        // Resolve the JSX runtime from its first importer: a workspace package may have one that Vite's root lacks.
        const user = firstImporters.get(importer)
        return user ? this.resolve(source, user) : null
      },
    },
    load: {
      filter: { id: OWN_MODULE },
      handler(id) {
        if (id.startsWith(`\0${WRAPPER_PREFIX}`)) return unmapped(wrapperSource(id.slice(1)))
        if (id !== `\0${LIFT_MODULE}`) return null
        const { command, consumer } = this.environment.config
        const start = command === 'serve' ? LOAD_OVERLAY : `\nimport "${START_MODULE}"\n`
        return unmapped(readFileSync(LIFT_FILE, 'utf8') + (consumer === 'client' ? start : ''))
      },
    },
  }
}
