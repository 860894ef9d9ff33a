import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { ensureChromium } from './chromium.ts'
import { programFromDebian } from './debian.ts'
import { ensureFirefox } from './firefox.ts'
import { ensureNamespaces } from './namespace.ts'
import { packageSet } from './package-sets.ts'
import { ROOT } from './paths.ts'
import { ensurePostgres } from './postgres.ts'
import { ensureSpeech } from './speech.ts'

/**
 * With INSTALL_ALL, installs all test dependencies up front, outside any test's timeout. Otherwise each
 * test installs its own.
 */
export function setup() {
  if (!process.env.INSTALL_ALL) return
  ensureChromium()
  ensurePostgres()
  ensureSpeech()
  ensureNamespaces()
  ensureFirefox()
  programFromDebian('rg', 'ripgrep')
  programFromDebian('git-crypt')
  const stacks = readdirSync(join(ROOT, 'test/stacks')).map((name) => `stacks/${name}`)
  for (const name of ['agents', 'native', 'services', ...stacks]) packageSet(name)
}
