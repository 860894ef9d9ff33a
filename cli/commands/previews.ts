import { commandLine } from '../../model/config/command.ts'
import { PinloopError } from '../../model/error.ts'
import { printable } from '../../model/printing.ts'
import type { Preview } from '../../model/services/status.ts'
import * as operations from '../../server/operations/previews.ts'
import { confirm } from '../terminal/confirm.ts'
import { colors, table } from '../terminal/format.ts'
import type { Handler, Input } from './handler.ts'

const NONE =
  'Nothing is up. Start the checkout with: pinloop up, or a run with: pinloop preview <run>'

const nameOf = ({ run }: Preview): string => run ?? '(checkout)'

function formatPreviews(previews: Preview[]): string {
  const rows = previews.flatMap((preview) =>
    preview.services.map(({ name, state, url, pid }) => [
      nameOf(preview),
      name,
      state,
      String(pid ?? ''),
      url ?? '',
    ]),
  )
  return previews.length > 0 ? table(['RUN', 'SERVICE', 'STATE', 'PID', 'URL'], rows) : NONE
}

function requestOf({ run, preset, use = [] }: Input): object {
  const variants = use.map((pair) => /^([^=]+)=(.+)$/.exec(pair)?.slice(1))
  if (variants.includes(undefined))
    throw new PinloopError('invalid', '--use takes a service and its variant, such as api=staging.')
  return { run, preset, variants: Object.fromEntries(variants as string[][]) as object }
}

export const preview: Handler = async (context, input) => {
  const value = await operations.up.invoke(context, requestOf(input))
  return { value, text: value.url }
}

export const up: Handler = async (context, input) => {
  const value = await operations.up.invoke(context, requestOf(input))
  return { value, text: formatPreviews([value]) }
}

export const down: Handler = async (context, input) => {
  const { stopped: value } = await operations.down.invoke(context, input)
  return {
    value,
    text: value.length > 0 ? `Stopped ${value.map(nameOf).join(', ')}.` : 'It was not up.',
  }
}

export const status: Handler = async (context, input) => {
  const { previews: value } = await operations.list.invoke(context, input)
  return { value, text: formatPreviews(value) }
}

export const urls: Handler = async (context, input) => {
  const { previews } = await operations.list.invoke(context, input)
  const value = previews.flatMap(({ run, services }) =>
    services.flatMap(({ name: service, url, namedUrl, loopbackUrl }) =>
      url ? { run, service, url, namedUrl, loopbackUrl } : [],
    ),
  )
  const rows = value.map((it) => [
    it.run ?? '(checkout)',
    it.service,
    it.namedUrl ?? it.url,
    it.loopbackUrl ?? '',
  ])
  return {
    value,
    text: value.length > 0 ? table(['RUN', 'SERVICE', 'NAME', 'PLAIN PORT'], rows) : NONE,
  }
}

export const logs: Handler = async (context, input) => {
  const { logs: value } = await operations.logs.invoke(context, input)
  const parts = value.map(
    ({ service, log }) =>
      `${value.length > 1 ? `${colors.bold(service)}\n` : ''}${printable(log).trimEnd()}`,
  )
  return { value, text: value.length > 0 ? parts.join('\n\n') : 'No service has run yet.' }
}

export const trust: Handler = async (_, { yes }) => {
  const { planTrust, trustAuthority } = await import('../../runner/previews/trust-certificate.ts')
  const value = planTrust()
  const question = `This lets your browser trust Pinloop's previews on this machine, by running:\n  ${commandLine(value.command)}\nGo on?`
  if (!yes && !(await confirm(question)))
    throw new PinloopError('failed', `Nothing was trusted. The certificate is ${value.certificate}`)
  await trustAuthority()
  return {
    value,
    text: `Trusted ${value.certificate}. Restart your browser. Firefox needs it imported in its own settings.`,
  }
}
