import type { Plugin } from 'vite'
import { TAG_ATTRIBUTE } from '../../model/source-tags.ts'
import type { PinloopOptions } from '../options.ts'
import { retryFailedTransforms, type Attempts } from '../tagging/retry-transform.ts'
import { importWrappers } from '../tagging/runtime-wrapper.ts'
import { fileIdOf, registrationCode } from '../tagging/site-table.ts'
import { createTagger, type Tagger } from '../tagging/tagger.ts'

const SCRIPT = /^[^\0?]*\.(m?js|[jt]sx)(\?|$)/
const MDX = /^[^\0?]*\.mdx?(\?|$)/
const NOT_SOURCE = /\/node_modules\/|\/dist\/browser\/|[?&](raw|url)\b/
const REMAINING_TAG = new RegExp(`${TAG_ATTRIBUTE}["']?\\s*[:=]`)
/** Recognises MDX's compiled output, in which the outermost element has a file name but no line number. */
const COMPILED_BY_MDX = /\{\s*fileName: "[^"]*"\s*\}/

const withoutQuery = (id: string): string => id.replace(/\?.*/s, '')

/**
 * Returns two plugins. One marks JSX with source positions before any compiler runs. The other points the compiled code
 * at Pinloop's wrapper of the JSX runtime, which removes the marks before React sees them.
 */
export function tagPlugins(options: PinloopOptions): Plugin[] {
  let tagger: Tagger
  const attempts = new WeakMap<object, Attempts>()
  const attemptsIn = (environment: object): Attempts => {
    const found = attempts.get(environment) ?? { used: new Map(), forced: new Map() }
    attempts.set(environment, found)
    return found
  }

  const tag: Plugin = {
    name: 'pinloop:tag',
    enforce: 'pre',
    configResolved(config) {
      tagger = createTagger(config, options)
    },
    configureServer({ environments }) {
      for (const environment of Object.values(environments))
        retryFailedTransforms(environment, attemptsIn(environment))
    },
    transform: {
      order: 'pre',
      filter: { id: { include: SCRIPT, exclude: NOT_SOURCE } },
      handler(code, id) {
        // Vite ignores hook filters before 6.3.
        if (!SCRIPT.test(id) || NOT_SOURCE.test(id)) return null
        const { used, forced } = attemptsIn(this.environment)
        const [file, style] = [withoutQuery(id), forced.get(id)]
        const tagged = style === null ? null : tagger.tag(code, file, style)
        used.delete(id)
        if (!tagged) return null
        used.set(id, tagged.style)
        const { mappings } = tagged
        const map = { version: 3, sources: [file], sourcesContent: [code], names: [], mappings }
        return { code: tagged.code, map }
      },
    },
    closeBundle: () => tagger.close(),
  }

  function linkMdx(code: string, id: string): string | null {
    const filePath = COMPILED_BY_MDX.test(code) && tagger.pathOf(withoutQuery(id))
    const linked = filePath && importWrappers(code, fileIdOf(filePath))
    return linked ? linked + registrationCode([filePath, {}]) : null
  }

  // This plugin only redirects the JSX runtime import that the compiler generated, so it needs no source map.
  const link: Plugin = {
    name: 'pinloop:link',
    enforce: 'post',
    transform: {
      filter: { id: { include: [SCRIPT, MDX], exclude: NOT_SOURCE } },
      handler(code, id) {
        const hasAttributes = attemptsIn(this.environment).used.get(id) === 'attribute'
        const linked = hasAttributes ? importWrappers(code) : MDX.test(id) && linkMdx(code, id)
        if (linked) return { code: linked, map: null }
        if (!hasAttributes || !REMAINING_TAG.test(code)) return null
        return this.error(
          `Pinloop cannot tag ${id}, whose JSX does not use a JSX runtime. Name it in "exclude".`,
        )
      },
    },
  }

  return [tag, link]
}
