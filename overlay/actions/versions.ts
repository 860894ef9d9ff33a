/** Loaded on demand. */
import { SHELL_PATH } from '../../model/routes.ts'
import type { Parts } from '../state/parts.ts'

/** Of a run's preview, or with no name of the original. It starts that if need be. */
async function originOf({ backend }: Parts, run: string): Promise<string> {
  const route = run ? 'POST /previews' : 'POST /previews/original'
  return (await backend.client?.call(route, { run }))?.url ?? ''
}

export async function switchTo(parts: Parts, run: string): Promise<void> {
  location.assign((await originOf(parts, run)) + location.href.slice(location.origin.length))
}

/** A preview's own shell would have the worktree's documents, and not the person's. */
export async function review(parts: Parts, view: string): Promise<void> {
  const origin = parts.options().run ? await originOf(parts, '') : ''
  open(`${origin}${SHELL_PATH}#/${view}`)
}
