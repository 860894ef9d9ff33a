import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Browser, BrowserContext } from 'playwright-core'
import * as z from 'zod'
import type { Config } from '../../model/config/config.ts'
import { messageOf, PinloopError } from '../../model/error.ts'
import { LOCAL_HOST } from '../../model/routes.ts'
import { describeProblem } from '../../model/validate.ts'
import { readJson } from '../../project/system/json-file.ts'

export type LoginState = Awaited<ReturnType<BrowserContext['storageState']>>
type SetupScript = { default: (given: object) => unknown }

const loginSchema = z.object({
  cookies: z.array(z.looseObject({ domain: z.string() })).default([]),
  origins: z.array(z.looseObject({ origin: z.url() })).default([]),
})

function requireConfiguredFile(root: string, path: string, key: string): string {
  if (existsSync(resolve(root, path))) return resolve(root, path)
  throw new PinloopError('not-ready', `There is no file "${path}". Check "proof.${key}".`)
}

/** Reads a saved browser login, and moves its cookies and storage from the dev server's address to the preview's. */
function readLogin(root: string, path: string, { origin, hostname }: URL): LoginState {
  const file = requireConfiguredFile(root, path, 'storageState')
  const { data, error } = loginSchema.safeParse(readJson(file, path))
  if (error)
    throw new PinloopError('not-ready', `${path} is not a saved login: ${describeProblem(error)}`)
  const { cookies, origins } = data
  return {
    cookies: cookies.map((it) =>
      LOCAL_HOST.test(it.domain.replace(/^\./, '')) ? { ...it, domain: hostname } : it,
    ),
    origins: origins.map((it) =>
      LOCAL_HOST.test(new URL(it.origin).host) ? { ...it, origin } : it,
    ),
  } as LoginState
}

/**
 * Returns the login state for proof, from `proof.storageState` and the `proof.setup` script. Both files are read from
 * the checkout, not the worktree. The script runs once, and none of its requests is blocked.
 */
export async function signIn(
  browser: Browser,
  { storageState, setup }: Config['proof'],
  root: string,
  url: string,
): Promise<LoginState | undefined> {
  const saved = storageState === undefined ? undefined : readLogin(root, storageState, new URL(url))
  if (setup === undefined) return saved
  const file = requireConfiguredFile(root, setup, 'setup')
  const context = await browser.newContext({
    baseURL: url,
    ignoreHTTPSErrors: true,
    storageState: saved,
  })
  try {
    const script = (await import(pathToFileURL(file).href)) as SetupScript
    await script.default({ page: await context.newPage(), context, url })
    return await context.storageState({ indexedDB: true })
  } catch (error) {
    throw new PinloopError('not-ready', `${setup} failed: ${messageOf(error).split('\n')[0]}`)
  } finally {
    await context.close()
  }
}
