/** Handles an agent's requests to open pages: a reload or a tool call. Loaded on demand. */
import { messageOf } from '../../model/error.ts'
import type { Live, PageCall } from '../../model/live.ts'
import { pageKey } from '../../model/page-key.ts'
import { SHELL_PATH } from '../../model/routes.ts'
import { pageOf } from '../page/address.ts'
import type { Parts } from '../parts.ts'

/** Hidden tabs and run previews wait this long before claiming a tool call, so that the visible page gets it. */
const HIDDEN_DELAY_MS = 300

const seen = new Set<string>()
let reloadedAt = 0

async function answer(parts: Parts, { id, tool, input, page }: PageCall): Promise<void> {
  const { backend, surface, options } = parts
  const [shown, { routes, run }] = [surface.document(), options()]
  const isMeant = shown && (!page || pageKey(page, routes) === pageKey(pageOf(shown).path, routes))
  if (!isMeant || seen.has(id)) return
  seen.add(id)
  const { callTool } = await import('./tools.ts')
  if (document.hidden || run) await new Promise((resolve) => setTimeout(resolve, HIDDEN_DELAY_MS))
  if (!(await backend.client?.post(`/page/calls/${id}/take`))) return
  const result = await callTool(parts, tool, input).then(
    (value) => ({ value }),
    (error: unknown) => ({ error: messageOf(error) }),
  )
  await backend.client?.post(`/page/calls/${id}/answer`, result)
}

export async function obey(parts: Parts, { reloadAgeMs, calls }: Live): Promise<void> {
  // In the review shell, reload the app in the iframe and not the shell itself.
  const shown = location.pathname === SHELL_PATH ? parts.surface.document() : document
  if (reloadAgeMs !== null && reloadAgeMs < performance.now() - reloadedAt) {
    reloadedAt = performance.now()
    shown?.location.reload()
  }
  for (const call of calls) await answer(parts, call)
}
