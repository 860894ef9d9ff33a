import { plural } from '../../model/printing.ts'
import * as listening from '../../server/operations/listening.ts'
import * as live from '../../server/operations/live.ts'
import { formatAgentEvent } from '../terminal/format.ts'
import { untilStopped } from '../terminal/stop-signals.ts'
import type { Handler } from './handler.ts'

export const listen: Handler = async (context, input) => {
  const value = await untilStopped((signal) =>
    listening.listen.invoke({ ...context, signal }, input),
  )
  return { value, text: value ? formatAgentEvent(value) : 'Nothing happened.' }
}

export const ask: Handler = async (context, input) => {
  const value = await live.ask.invoke(context, input)
  return { value, text: `Asked ${value.id}. Wait for the answer with: pinloop listen` }
}

export const remark: Handler = async (context, input) => ({
  value: await live.remark.invoke(context, input),
  text: 'Open pages show it.',
})

export const reload: Handler = async (context) => ({
  value: await live.reload.invoke(context, {}),
  text: 'Asked open pages to reload.',
})

export const send: Handler = async (context) => {
  const { annotations: value } = await live.send.invoke(context, {})
  return { value, text: `Sent ${plural(value.length, 'note')}.` }
}

export const endReview: Handler = async (context) => ({
  value: await live.endReview.invoke(context, {}),
  text: 'Ended the review.',
})

export const mcp: Handler = async (context) => {
  await (await import('../mcp/server.ts')).serveMcp(context)
  return { value: null, text: '' }
}
