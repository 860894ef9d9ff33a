/** Navigates between the original app, the runs' previews and the review shell. Loaded on demand. */
import { SHELL_PATH } from '../../model/routes.ts'
import type { Parts } from '../state/parts.ts'

/** Returns the web origin of a run's preview, or of the original app for an empty name. Starts it if necessary. */
async function originOf({ backend }: Parts, run: string): Promise<string> {
  const route = run ? 'POST /previews' : 'POST /previews/original'
  return (await backend.client?.call(route, { run }))?.url ?? ''
}

export async function switchTo(parts: Parts, run: string): Promise<void> {
  location.assign((await originOf(parts, run)) + location.href.slice(location.origin.length))
}

/** Opens the original app's review shell, since a preview's shell would show the worktree's documents. */
export async function review(parts: Parts, view: string): Promise<void> {
  const origin = parts.options().run ? await originOf(parts, '') : ''
  open(`${origin}${SHELL_PATH}#/${view}`)
}
