import { normalizePath, type Plugin } from 'vite'
import type { Build } from '../../model/annotations/annotation.ts'
import { debugError } from '../../model/debug.ts'
import type { OverlaySettings } from '../../model/overlay-options.ts'
import type { PinloopOptions } from '../options.ts'
import { STAGING_FILE } from '../package-files.ts'

export const START_MODULE = 'virtual:pinloop/start'

/** The environment variables in which CI and hosting services give the commit, for a build that has no `.git`. */
const COMMIT_VARIABLES = [
  'PINLOOP_COMMIT',
  'VERCEL_GIT_COMMIT_SHA',
  'COMMIT_REF',
  'CF_PAGES_COMMIT_SHA',
  'GITHUB_SHA',
]

async function readBuildInfo(root: string): Promise<Build | undefined> {
  const { git } = await import('../../project/git/git.ts')
  try {
    const commit = await git(root, ['rev-parse', '--verify', 'HEAD'])
    const changed = await git(root, ['diff', '--name-only', 'HEAD', '--'])
    return { commit, dirty: /\.(m?js|[jt]sx|mdx)$/m.test(changed) }
  } catch (error) {
    debugError(error)
    const values = COMMIT_VARIABLES.map((name) => process.env[name] ?? '')
    const commit = values.find((it) => /^[\da-f]{7,64}$/.test(it))
    return commit ? { commit, dirty: false } : undefined
  }
}

/** Bundles the overlay into a staging build. With no `endpoint`, the overlay stores notes in the browser. */
export function stagingPlugin(settings: OverlaySettings, options: PinloopOptions): Plugin {
  const { endpoint, token } = options
  return {
    name: 'pinloop:staging',
    enforce: 'pre',
    resolveId: (source) => (source === START_MODULE ? `\0${START_MODULE}` : null),
    async load(id) {
      if (id !== `\0${START_MODULE}`) return null
      const build = await readBuildInfo(this.environment.config.root)
      if (endpoint && (build?.dirty ?? true))
        this.warn(
          "No commit holds this build's sources, so its notes' positions will be marked as not exact.",
        )
      return `import { start } from ${JSON.stringify(normalizePath(STAGING_FILE))}\nstart(${JSON.stringify({ ...settings, endpoint, token, build })})`
    },
    transformIndexHtml: {
      order: 'pre',
      handler: () => [
        {
          tag: 'script',
          attrs: { type: 'module' },
          children: `import "${START_MODULE}"`,
          injectTo: 'head-prepend',
        },
      ],
    },
  }
}
