-- What an import last gave an account, so that a later one can tell what has been changed since.
create table portico.imports (
  user_id integer primary key references portico.users on delete cascade,
  username_key text not null,
  email_key text,
  status text not null,
  groups text[] not null,
  password_version integer not null,
  -- The file's hash, signed with SITE_SECRET.
  password_mark text
);
create index imports_username on portico.imports (username_key);
create index imports_email on portico.imports (email_key);

-- Earlier imports are known from the audit log. An address that has been changed since is recorded as one that nobody has.
insert into portico.imports
select id, username_key,
  case when exists (select from portico.audit where subject_id = users.id and event = 'email.change') then '' else email_key end,
  case when exists (select from portico.audit where subject_id = users.id and event = 'account.suspend') then 'active' else status end,
  '{}', 0, null
from portico.users
where id in (select subject_id from portico.audit where event = 'account.import');
