-- What an import last gave an account, so that a later one can tell what has been changed since.
create table portico.imports (
  user_id integer primary key references portico.users on delete cascade,
  username_key text not null,
  email_key text,
  status text not null,
  groups text[] not null,
  password_version integer not null,
  -- The file's hash, signed with SITE_SECRET.
  password_mark text,
  email_verified boolean not null,
  must_change_password boolean not null,
  -- Empty for a file of no known system, and null where it was not recorded.
  system text,
  -- The user's id in that system, and when they joined it. Two sites of one system can have the same ids.
  source_id text,
  created_at timestamptz
);
create index imports_username on portico.imports (username_key);
create index imports_email on portico.imports (email_key);
create index imports_source on portico.imports (source_id);

-- Earlier imports are known from the audit log. An address that has been changed since is recorded as one that nobody has.
insert into portico.imports
select id, username_key,
  case when exists (select from portico.audit where subject_id = users.id and event = 'email.change') then '' else email_key end,
  case when exists (select from portico.audit where subject_id = users.id and event = 'account.suspend') then 'active' else status end,
  '{}', 0, null, email_verified, false, null, null, null
from portico.users
where id in (select subject_id from portico.audit where event = 'account.import');
