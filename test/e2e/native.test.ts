import { cpSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { execa } from 'execa'
import { expect, onTestFinished, test, vi } from 'vitest'
import { loadTokens } from '../../project/state/local-tokens.ts'
import { freePort } from '../support/dev-server.ts'
import { packageSet } from '../support/package-sets.ts'
import { positionOf } from '../support/page.ts'
import { CLI, ROOT } from '../support/paths.ts'
import { folder, SCRIPTED_CONFIG } from '../support/sandbox.ts'
import { pocketsphinx, speak } from '../support/speech.ts'

const PACKAGES = join(packageSet('native'), 'node_modules')
const PICTURE =
  'data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg=='

function nativeApp() {
  const sandbox = folder({
    '.gitignore': 'node_modules\n',
    'speech.raw': Buffer.from(speak(4, { 0.5: 'the price is too small' }).buffer),
  })
  cpSync(join(ROOT, 'test/fixtures/apps/native'), sandbox.root, { recursive: true })
  // Copy the package: through a symlink, its imports would resolve to this checkout's React.
  rmSync(join(PACKAGES, 'pinloop'), { recursive: true, force: true })
  for (const path of ['package.json', 'dist/native'])
    cpSync(join(ROOT, path), join(PACKAGES, 'pinloop', path), { recursive: true })
  symlinkSync(PACKAGES, sandbox.path('node_modules'))
  sandbox.configure({ ...SCRIPTED_CONFIG, transcriber: pocketsphinx(sandbox.base) })
  sandbox.commitAll()
  return sandbox
}

test(
  'Metro bundles pinloop/native for iOS and Android, and it works against a real server',
  { timeout: 400_000 },
  async () => {
    const sandbox = nativeApp()
    const run = (program, args, env = {}) =>
      execa(process.execPath, [join(PACKAGES, program), ...args], {
        cwd: sandbox.root,
        env: { ...sandbox.env, ...env },
        extendEnv: false,
        reject: false,
        all: true,
      })
    const port = await freePort()
    const metro = run('metro/src/cli.js', ['serve', '--host', '127.0.0.1', '--port', String(port)])
    onTestFinished(async () => void (metro.kill('SIGKILL'), await metro))
    const bundleFor = (platform) =>
      `http://127.0.0.1:${port}/index.bundle?platform=${platform}&dev=true`
    const download = (platform) =>
      vi.waitFor(async () => (await fetch(bundleFor(platform))).text(), {
        timeout: 200_000,
        interval: 500,
      })
    const [ios, android] = [await download('ios'), await download('android')]
    // Two of the optional packages are installed, and two are not.
    for (const part of ['function PinloopNative', 'RNViewShot', 'RNCAsyncStorage'])
      expect([ios.includes(part), android.includes(part)], `${part}: ${ios.slice(0, 500)}`).toEqual(
        [true, true],
      )
    expect(
      readFileSync(join(ROOT, 'dist/native/index.js'), 'utf8').match(
        /\b(document|window|localStorage|indexedDB|location|navigator)\.\w+/g,
      ),
    ).toBe(null)

    const { all, exitCode } = await run(
      'jest/bin/jest.js',
      ['--runInBand', '--no-watchman', '--forceExit', '--silent'],
      {
        CLI,
        PICTURE,
        PORT: String(await freePort()),
        PAIRED: loadTokens(sandbox.path('.pinloop')).paired,
        BUNDLE: bundleFor('ios'),
        FRAME: positionOf(ios, 'usePinloopNative)()'),
      },
    )
    expect(exitCode, all).toBe(0)
    expect(all).toContain('6 passed, 6 total')
  },
)
