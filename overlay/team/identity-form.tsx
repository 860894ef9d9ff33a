import { useState, type SyntheticEvent, type ReactNode } from 'react'
import { messageOf } from '../../model/error.ts'
import type { Identity } from '../../model/team/reporter.ts'
import type { Words } from './words.ts'

export function identityIn(form: HTMLFormElement): Identity {
  const fields = new FormData(form)
  return { name: fields.get('name') as string, email: fields.get('email') as string }
}

export function IdentityFields({
  words,
  needsName,
}: {
  words: Words
  needsName?: boolean
}): ReactNode {
  const name = needsName ? words.name : `${words.name} ${words.optional}`
  return (
    <div className="identity">
      <input
        name="name"
        aria-label={words.name}
        placeholder={name}
        autoComplete="name"
        maxLength={100}
        required={needsName}
      />
      <input
        name="email"
        type="email"
        aria-label={words.email}
        placeholder={`${words.email} ${words.optional}`}
        autoComplete="email"
        maxLength={320}
      />
    </div>
  )
}

type Props = { words: Words; onJoin: (identity: Identity) => Promise<unknown> }

export function JoinForm({ words, onJoin }: Props): ReactNode {
  const [{ isBusy, problem }, setState] = useState({ isBusy: false, problem: '' })
  function submit(event: SyntheticEvent<HTMLFormElement>): void {
    event.preventDefault()
    setState({ isBusy: true, problem: '' })
    onJoin(identityIn(event.currentTarget)).catch((error: unknown) =>
      setState({ isBusy: false, problem: messageOf(error) }),
    )
  }
  return (
    <form className="join" onSubmit={submit}>
      <p className="muted">{words.invitedHint}</p>
      <IdentityFields words={words} needsName />
      {problem && (
        <p role="alert" className="bad">
          {problem}
        </p>
      )}
      <button className="primary" disabled={isBusy}>
        {words.join}
      </button>
    </form>
  )
}
