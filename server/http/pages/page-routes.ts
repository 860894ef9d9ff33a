import type { ShellSettings } from '../../../model/overlay-options.ts'
import { serveBuiltScript, type Page } from './static-scripts.ts'
import { pairingPage } from './pairing-page.ts'
import { shellPage } from './shell-page.ts'

/** Headers that let any site load the feedback widget. */
const PUBLIC = {
  'access-control-allow-origin': '*',
  'cross-origin-resource-policy': 'cross-origin',
  'cache-control': 'max-age=300',
}

/** Settings for Pinloop's own pages. `overlay` has the overlay's options, if the server also serves an app. */
type PageSettings = ShellSettings & { overlay?: object }

/** Returns the page or script at a path under Pinloop's mount path. API routes are handled separately. */
export function pageAt(
  path: string,
  { overlay = {}, ...shell }: PageSettings,
): Promise<Page> | Page | undefined {
  const [, folder, name = ''] = /^\/(\w+)\/(.*)/s.exec(path) ?? []
  if (folder === 'overlay') return serveBuiltScript(folder, name, overlay)
  if (folder === 'shell') return serveBuiltScript(folder, name, shell)
  if (folder === 'widget') return serveBuiltScript('browser', name, {}, PUBLIC)
  if (/^\/(widget|microphone)\.js$/.test(path))
    return serveBuiltScript('.', path.slice(1), {}, PUBLIC)
  if (path === '/pair') return pairingPage(shell.app ?? `${shell.mount}/`)
  return path === '/' ? shellPage(shell.mount) : undefined
}
