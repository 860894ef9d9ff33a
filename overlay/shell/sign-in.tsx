import { KeyRound, MailOpen } from 'lucide-react'
import { useState, type ReactNode, type SyntheticEvent } from 'react'
import { messageOf } from '../../model/error.ts'
import { JoinForm } from '../team/identity-form.tsx'
import { EN } from '../team/messages.ts'
import { Empty } from './parts/placeholders.tsx'
import { useShell } from './state/hooks.ts'

export function Join(): ReactNode {
  return (
    <Empty icon={MailOpen} title={EN.invited}>
      <JoinForm messages={EN} onJoin={useShell().auth.join} />
    </Empty>
  )
}

export function SignIn(): ReactNode {
  const { app, auth } = useShell()
  const [problem, setProblem] = useState('')
  function submit(event: SyntheticEvent<HTMLFormElement>): void {
    event.preventDefault()
    const token = new FormData(event.currentTarget).get('token') as string
    auth.signIn(token.trim()).catch((error: unknown) => setProblem(messageOf(error)))
  }
  if (app !== null) {
    return (
      <Empty icon={KeyRound} title="This device is not paired">
        Open the pairing link that the server printed in its terminal, then come back here.
      </Empty>
    )
  }
  return (
    <Empty icon={KeyRound} title="Sign in">
      <form className="join" onSubmit={submit}>
        <p>
          Open your invitation, or paste a token from{' '}
          <code>pinloop token create --scope owner</code>
        </p>
        <div className="identity">
          <input
            name="token"
            type="password"
            autoComplete="current-password"
            aria-label="Token"
            placeholder="pl_…"
            required
          />
          <button className="primary">Sign in</button>
        </div>
        {problem && (
          <p role="alert" className="bad">
            {problem}
          </p>
        )}
      </form>
    </Empty>
  )
}
