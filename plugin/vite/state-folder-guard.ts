import { unescape } from 'node:querystring'
import type { Plugin } from 'vite'
import { STATE_FOLDER } from '../../project/system/layout.ts'

/**
 * Matches paths into `.pinloop/` or Pinloop's folder in `.git`, in any letter case. It also matches the Windows
 * spellings: trailing dots or spaces, alternate data streams, and 8.3 short names.
 */
const STATE_PATH =
  /(^|[\\/])((\.|(\.git|git~\d+)[\\/](.*[\\/])?)pinloop(-before-\d+)?[. ]*(:[^\\/]*)?|pinloo~\d+)([\\/?#]|$)/i

export function isStateFolderUrl(url: string): boolean {
  const decoded = unescape(url)
  return STATE_PATH.test(url) || (decoded !== url && isStateFolderUrl(decoded))
}

/**
 * Stops Vite from serving or watching `.pinloop/`, which contains the owner's token. `server.fs.deny` is not enough:
 * setting it drops Vite's own defaults, and `fs.strict: false` turns it off.
 */
export function stateGuardPlugin(): Plugin {
  return {
    name: 'pinloop:state-guard',
    enforce: 'pre',
    config: ({ server }) =>
      server?.watch === null
        ? undefined
        : { server: { watch: { ignored: [`**/${STATE_FOLDER}/**`] } } },
    configureServer: {
      order: 'pre',
      handler({ middlewares }) {
        middlewares.use((request, response, next) => {
          if (!isStateFolderUrl(request.url ?? '')) return next()
          response.writeHead(403, { 'content-type': 'text/plain' }).end('Forbidden')
        })
      },
    },
    // Check resolved module ids too, because an alias or an import can reach `.pinloop/` through an innocent URL.
    load: {
      order: 'pre',
      filter: { id: STATE_PATH },
      handler(id) {
        if (STATE_PATH.test(id)) this.error(`Files in ${STATE_FOLDER}/ are private to Pinloop.`)
      },
    },
  }
}
