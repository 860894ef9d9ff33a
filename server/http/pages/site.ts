import type { ShellSettings } from '../../../model/overlay-options.ts'
import { builtFile, type Page } from './built-files.ts'
import { pairingPage } from './pairing-page.ts'
import { shellPage } from './shell-page.ts'

/** Headers that let any site load the feedback widget. */
const PUBLIC = {
  'access-control-allow-origin': '*',
  'cross-origin-resource-policy': 'cross-origin',
  'cache-control': 'max-age=300',
}

/** Settings for Pinloop's own pages. `overlay` has the overlay's options, if the server also serves an app. */
export type Site = ShellSettings & { overlay?: object }

/** Returns the page or script at a path under Pinloop's mount path. API routes are handled separately. */
export function pageAt(
  path: string,
  { overlay = {}, ...shell }: Site,
): Promise<Page> | Page | undefined {
  const [, folder, name = ''] = /^\/(\w+)\/(.*)/s.exec(path) ?? []
  if (folder === 'overlay') return builtFile(folder, name, overlay)
  if (folder === 'shell') return builtFile(folder, name, shell)
  if (folder === 'widget') return builtFile('browser', name, {}, PUBLIC)
  if (/^\/(widget|microphone)\.js$/.test(path)) return builtFile('.', path.slice(1), {}, PUBLIC)
  if (path === '/pair') return pairingPage(shell.app ?? `${shell.mount}/`)
  return path === '/' ? shellPage(shell.mount) : undefined
}
