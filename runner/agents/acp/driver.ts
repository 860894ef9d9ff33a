import { Readable, Writable } from 'node:stream'
import * as acp from '@agentclientprotocol/sdk'
import { messageOf, PinloopError } from '../../../model/error.ts'
import { ACCESS, type Task } from '../../../model/task.ts'
import { AgentUnavailableError, type Call, type Driver } from '../agent.ts'
import { answerSchema, resultIn } from '../answer.ts'
import { inlinePictures } from '../picture.ts'
import { runAgentProcess, type Pipes } from '../process.ts'
import { refusalOf, type Identity } from '../refusal.ts'
import { answerTo, isAllowed } from './permissions.ts'
import { createTranscript } from './transcript.ts'

const AUTHENTICATION_REQUIRED = -32_000

export type AcpLaunch = {
  command: string[]
  env?: Record<string, string>
  /** The model to select through the protocol, for agents that take no model argument. */
  model?: string | undefined
}

/** Builds the prompt. The Agent Client Protocol has no option for an output schema, so the prompt text asks for it. */
async function promptFor(task: Task, call: Call, canSee: boolean): Promise<acp.ContentBlock[]> {
  const form = `End your last message with the result as one JSON object, by this schema: ${JSON.stringify(answerSchema(task.role))}`
  const pictures = canSee ? await inlinePictures(task, call) : []
  return [
    { type: 'text', text: `${form}\n\n${task.prompt}` },
    ...pictures.map((picture) => ({ type: 'image' as const, ...picture })),
  ]
}

/** Opens a protocol session, sends the task as its only turn, and returns the agent's last message. */
function converse(
  task: Task,
  call: Call,
  model: string | undefined,
  { stdin, stdout, log }: Pipes,
): Promise<string> {
  const { agent, client } = acp.methods
  const transcript = createTranscript(call, log)
  const stream = acp.ndJsonStream(
    Writable.toWeb(stdin),
    Readable.toWeb(stdout) as ReadableStream<Uint8Array>,
  )
  return acp
    .client({ name: 'pinloop' })
    .onNotification(client.session.update, ({ params }) => transcript.take(params.update))
    .onRequest(client.session.requestPermission, ({ params }) => {
      const toolCall = transcript.complete(params.toolCall)
      const allows = isAllowed(toolCall, ACCESS[task.role], call.worktree)
      if (!allows) log(`\nRefused: ${toolCall.title}\n`)
      return answerTo(params, allows)
    })
    .connectWith(stream, async (peer) => {
      // Pinloop declares no client capabilities, so the agent cannot ask it for a terminal or for file access.
      const { agentCapabilities, protocolVersion } = await peer.request(agent.initialize, {
        protocolVersion: acp.PROTOCOL_VERSION,
        clientCapabilities: {},
      })
      if (protocolVersion !== acp.PROTOCOL_VERSION)
        throw new AgentUnavailableError(
          `The agent speaks version ${protocolVersion} of the protocol, and Pinloop ${acp.PROTOCOL_VERSION}. Update the older one.`,
        )
      const { sessionId, configOptions } = await peer.request(agent.session.new, {
        cwd: call.worktree,
        mcpServers: [],
      })
      if (model) {
        const configId = configOptions?.find(({ category }) => category === 'model')?.id
        if (!configId)
          throw new AgentUnavailableError(
            'This agent lets no model be chosen through the protocol. Name it among the arguments in "agent.acp".',
          )
        await peer.request(agent.session.setConfigOption, { sessionId, configId, value: model })
      }
      const canSee = agentCapabilities?.promptCapabilities?.image === true
      const prompt = await promptFor(task, call, canSee)
      const response = await peer.request(agent.session.prompt, { sessionId, prompt })
      const said = transcript.end(response)
      if (response.stopReason === 'end_turn') return said
      throw new PinloopError(
        'failed',
        `The agent stopped early (${response.stopReason}). Reword or split the note, and run again.`,
      )
    })
}

function explain(error: unknown, identity: Identity, failure: string | null): PinloopError {
  if (error instanceof PinloopError) return error
  if (!(error instanceof acp.RequestError))
    return new PinloopError('failed', failure ?? `${identity.title} failed: ${messageOf(error)}`)
  const { code, message, data } = error
  const details = data ? ` ${JSON.stringify(data)}` : ''
  return refusalOf(identity, message + details, code === AUTHENTICATION_REQUIRED ? 401 : code)
}

/** Creates a driver for any agent that speaks the Agent Client Protocol (ACP) over stdio. */
export function acpDriver(
  identity: Identity,
  launchFor: (task: Task, call: Call) => AcpLaunch | Promise<AcpLaunch>,
): Driver {
  return async (task, call) => {
    const launch = await launchFor(task, call)
    let conversation = Promise.resolve('')
    const failure = await runAgentProcess(launch, call, (pipes) => {
      conversation = converse(task, call, launch.model, pipes)
      // The agent is killed when its turn ends or fails. A failure is rethrown below, when `conversation` is awaited.
      conversation.then(pipes.kill, pipes.kill)
    })
    const said = await conversation.catch((error: unknown) => {
      throw explain(error, identity, failure)
    })
    return resultIn(identity.title, said)
  }
}
