import { cpSync, mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { execa } from 'execa'
import { ROOT } from './paths.ts'
import { createSandbox, type Sandbox } from './sandbox.ts'

const npm = (cwd: string, ...args: string[]) => execa('npm', args, { cwd, env: { NODE_ENV: '' } })

/** Copies this checkout's files into a new repository, so that a build there does not disturb other tests. */
export async function copyCheckout() {
  const copy = createSandbox()
  const { stdout } = await execa(
    'git',
    ['ls-files', '-z', '--cached', '--others', '--exclude-standard', '--deduplicate'],
    { cwd: ROOT },
  )
  const { stdout: deleted } = await execa('git', ['ls-files', '-z', '--deleted'], { cwd: ROOT })
  for (const path of stdout.split('\0').filter((it) => it && !deleted.split('\0').includes(it))) {
    mkdirSync(dirname(copy.path(path)), { recursive: true })
    cpSync(join(ROOT, path), copy.path(path))
  }
  copy.commitAll()
  return copy
}

export async function pack(copy: Sandbox) {
  symlinkSync(join(ROOT, 'node_modules'), copy.path('node_modules'))
  const { stdout } = await npm(copy.root, 'pack', '--silent')
  return copy.path(stdout.trim().split('\n').at(-1)!)
}

/** Installs the sandbox's dependencies for real, with Pinloop from `specifier`. */
export async function installPinloop(sandbox: Sandbox, specifier: string) {
  const manifest = JSON.parse(sandbox.read('package.json'))
  manifest.devDependencies.pinloop = specifier
  sandbox.write({ 'package.json': JSON.stringify(manifest) })
  await npm(sandbox.root, 'install', '--prefer-offline', '--no-audit', '--no-fund')
  sandbox.cliPath = sandbox.path('node_modules/.bin/pinloop')
}
